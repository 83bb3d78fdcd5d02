import { assert, assertEquals, assertMatch, assertRejects, assertThrows } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import fc from "fast-check";
import * as txt from "../../txt/mod.ts";
import { awkwardText, holds, revokedProxy, streamSink, syncSink } from "../support.ts";

const { formatAs, fprintf, sprintf, sscanf, Float, Hex, Pointer, Type } = txt;
const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
const VERBS = Object.values(txt).filter((value) => typeof value.precision === "function");

describe("formatAs()", () => {
  it("joins values with spaces", () => {
    assertEquals([formatAs(Hex, 255, 16), formatAs(Hex)], ["ff 10", ""]);
  });

  it("prints bigints and any kind of bytes", () => {
    const bytes = Uint8Array.of(0, 1, 171, 255);
    assertEquals(
      formatAs(
        txt.HexUpper,
        -(2n ** 64n),
        bytes.subarray(2),
        bytes.buffer,
        new DataView(bytes.buffer, 1, 1),
      ),
      "-10000000000000000 ABFF 0001ABFF 01",
    );
    assertEquals(formatAs(Float.precision(1), 2n ** 64n), "18446744073709551616.0");
  });

  it("prints a value that does not fit as format() does", () => {
    const misfits = [null, undefined, true, NaN, -Infinity, { a: 1 }, Symbol("s"), revokedProxy()];
    for (const verb of VERBS.filter((verb) => verb !== Type && verb !== Pointer)) {
      for (const value of misfits) assertEquals(formatAs(verb, value), txt.format("{}", value));
    }
    assertEquals(formatAs(txt.Binary, 1.5, "10"), "1.5 10");
    assertEquals(formatAs(txt.Char, -1, 0xd800, 0x110000, "x"), "-1 55296 1114112 x");
    assertEquals(formatAs(txt.Quoted, 42) + formatAs(Pointer, "a") + formatAs(Float, "1"), "42a1");
  });

  it("names types", () => {
    assertEquals(
      formatAs(Type, 1, "", 1n, null, undefined, () => {}, [], {}, new (class Cart {})(), {
        constructor: 1,
      }),
      "number string bigint null undefined function Array Object Cart Object",
    );
    assertEquals(formatAs(Type, Object.create(null), revokedProxy()), "object object");
  });

  it("gives an object one identity, without touching it", () => {
    const frozen = Object.freeze({});
    const [first, other, again] = formatAs(Pointer, frozen, {}, frozen).split(" ");
    assertMatch(first, /^0x[\da-f]+$/);
    assert(first === again && first !== other);
  });

  it("has twelve frozen verbs, which precision() leaves alone", () => {
    assertEquals(VERBS.filter(Object.isFrozen).length, 12);
    assert(Object.isFrozen(Float.precision(1)));
    assertEquals(formatAs(Float.precision(1), 0.25) + " " + formatAs(Float, 0.25), "0.2 0.250000");
  });

  it("refuses a bad verb or precision", () => {
    assertThrows(() => formatAs("x", 1), TypeError, 'not "x"');
    for (const digits of [-1, 1.5, 1e7]) {
      assertThrows(() => Float.precision(digits), TypeError, `${digits}`);
    }
  });
});

describe("sprintf()", () => {
  const cases = [
    ["%.0f %.0f %.0f %.1f %.2f", [0.5, 1.5, 2.5, 0.25, 1.005], "0 2 2 0.2 1.00"],
    ["%.0f %.2f %f", [0.49999999999999994, 99.995, -0], "0 100.00 -0.000000"],
    ["%.20f %d", [0.1, 1e23], "0.10000000000000000555 99999999999999991611392"],
    ["%g %g %g %g %G", [100000, 1e6, 1e-4, 1e-5, 1.5e-9], "100000 1e+06 0.0001 1e-05 1.5E-09"],
    ["%.3g %#g %#.0f %#.0e %g", [999.5, 1.5, 3, 3, 0], "1e+03 1.50000 3. 3.e+00 0"],
    ["%v %v %v %05v %.3v", [1e6, [1], null, -7, 3.14159], "1000000 [1] null -0007 3.14"],
    ["%c %U %#U %T %q", [0x1f600, 65, 233, new Map(), "a\n"], "😀 U+0041 U+00E9 'é' Map \"a\\n\""],
    ["%+q %#q %#q", ["é😀", "a\\b", "a\n"], '"\\u00e9\\U0001f600" `a\\b` "a\\n"'],
    ["% x|%#x|%.1x|%#06x", ["hi", "hi", "hi", 255], "68 69|0x6869|68|0x0000ff"],
    ["%6.3d|%.0d|%-05d|%05s", [7, 0, 7, "a"], "   007||7    |0000a"],
    ["%*d|%*d|%.*f|%*.*f", [3, 1, -3, 1, 1, 0.25, 5, 1, 2], "  1|1  |0.2|  2.0"],
    ["%3s|%.1s|%-3s|", ["👩‍👩‍👧", "🇪🇸🇫🇷", "e\u0301"], "  👩‍👩‍👧|🇪🇸|e\u0301  |"],
    ["%05d|%d|%.2s|%6f|%t", ["ab", 1.5, 1234, NaN, 0], "   ab|1.5|1234|   NaN|0"],
    ["%d %5d %*d", [1], "1 %5d %*d"],
    ["%y %d 100%", [1, 2], "%y 1 100%"],
    ["%s %%d %s", ["%s", "$&"], "%s %d $&"],
  ];
  for (const [template, values, want] of cases) {
    it(`prints ${template}`, () => assertEquals(sprintf(template, ...values), want));
  }

  it("agrees with toFixed() and toExponential() except on a tie", () => {
    const values = fc.oneof(
      fc.double({ min: 0, max: 1e20, noNaN: true }),
      fc.nat().map((n) => n / 1000),
    );
    holds(
      fc.property(values, fc.nat(12), (value, places) => {
        fc.pre(value * 2 ** (places + 1) % 2 !== 1);
        assertEquals(sprintf("%.*f", places, value), value.toFixed(places));
        fc.pre(!/50*e/.test(value.toExponential(places + 1)));
        assertEquals(Number(sprintf("%.*e", places, value)), Number(value.toExponential(places)));
      }),
      2000,
    );
  });

  it("refuses a huge or broken width", () => {
    assertEquals(sprintf("%1000000d", 1).length, 1_000_000);
    assertThrows(() => sprintf("%10000000d", 1), RangeError, '"%10000000d"');
    assertThrows(() => sprintf("%.*f", 1e9, 1), RangeError, "1000000000");
    assertThrows(() => sprintf("%*d", "3", 1), RangeError, 'not "3"');
  });
});

describe("fprintf()", () => {
  it("finishes short writes", () => {
    const { sink, text } = syncSink(2);
    assertEquals([fprintf(sink, "%s=%d", "né", 42), fprintf(sink, ""), text()], [6, 0, "né=42"]);
  });

  it("keeps the order of calls to a stream, and leaves it unlocked", async () => {
    const { sink, text } = streamSink();
    assertEquals(await Promise.all([fprintf(sink, "%d,", 1), fprintf(sink, "%d", 234)]), [2, 3]);
    assertEquals([text(), sink.locked], ["1,234", false]);
  });

  it("passes on a sink's failure", async () => {
    const write = () => {
      throw new RangeError("disk full");
    };
    assertThrows(() => fprintf({ writeSync: write }, "a"), RangeError, "disk full");
    await assertRejects(() => fprintf(new WritableStream({ write }), "a"), RangeError, "disk full");
    assertThrows(() => fprintf("%d", 1), TypeError, "the sink must be");
  });
});

describe("sscanf()", () => {
  const cases = [
    ["!3F question", "!%x %s", [63, "question"]],
    [" -12\t\r\n0b11 0o17 0xFF \n", "%d %b %o %X", [-12, 3, 15, 255]],
    ["1.5e3,.5,TRUE", "%f,%g,%t", [1500, 0.5, true]],
    ["20261220", "%4d%2d%2d", [2026, 12, 20]],
    ["a=b=c 50%", "%s=%v %d%%", ["a", "b=c", 50]],
    ['"a \\"b\\"" U+1F600', "%q %U", ['a "b"', 0x1f600]],
    ["🇪🇸 e\u0301xy", "%c%c%2s%s", ["🇪🇸", " ", "e\u0301x", "y"]],
  ];
  for (const [text, template, want] of cases) {
    it(`reads ${template}`, () => assertEquals(sscanf(text, template), want));
  }

  const mismatches = [
    ["!ZZ", "!%x", 'a hexadecimal integer at position 1, not "ZZ"'],
    ["a-1", "a+%d", '"a+" at position 0'],
    ["1", "%d %d", "an integer at position 1, not the end"],
    ["1a", "%d %s", "white space at position 1"],
    ["12px", "%d", 'the end at position 2, not "px"'],
    ["x 9007199254740993", "x %d", "an integer in the safe range at position 2"],
    ["1e999", "%f", "a number in the safe range at position 0"],
    ['"open', "%q", "quoted text at position 0"],
    ["e\u0301", "e%s", '"e" at position 0'],
  ];
  for (const [text, template, message] of mismatches) {
    it(`expects ${message}`, () => {
      assertThrows(() => sscanf(text, template), SyntaxError, `expected ${message}`);
    });
  }

  it("refuses an unknown verb", () => {
    for (const template of ["%y", "a%", "%.2f"]) {
      assertThrows(() => sscanf("a", template), TypeError, "unknown verb");
    }
  });

  it("reads back what sprintf() wrote", () => {
    holds(fc.property(fc.maxSafeInteger(), finite, awkwardText, (integer, float, text) => {
      const values = [integer, integer, integer, float, text];
      assertEquals(sscanf(sprintf("%d %#x %b %g %q", ...values), "%d %x %b %g %q"), values);
    }));
  });
});

it("sprintf() pads bytes with zeros, and signs a number that has no digits", () => {
  const byte = Uint8Array.of(0xab);
  assertEquals(sprintf("%08x|%04X|%-04x|", byte, byte.buffer, byte), "000000ab|00AB|ab  |");
  assertEquals(
    sprintf("%+f|% e|%+G|%+v|%+011f|%+s|%f", ...Array(7).fill(Infinity)),
    "+Infinity| Infinity|+Infinity|+Infinity|  +Infinity|Infinity|Infinity",
  );
  assertEquals(sprintf("%+f|%+f|%+d", -Infinity, NaN, 1.5), "-Infinity|+NaN|+1.5");
});
