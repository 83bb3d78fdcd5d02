// A disk in memory, for the tests of a spool that several processes share.

const fail = (code) => {
  throw Object.assign(new Error(code), { code });
};

/**
 * `files` has each file's ASCII text by its name. `mount()` gives one process's file system, with only the
 * methods and flags that a spool has always asked for. After its `cut()` every call fails, and
 * `fault(test)` fails those for whose method `test` gives a code. A write that fails may be torn.
 */
export function memoryDisk() {
  const files = new Map();
  const nameOf = (path) => path.split("/").at(-1);
  function mount() {
    const open = new Map();
    let next = 0;
    let codeFor = () => undefined;
    const methods = {
      openSync(path, flags) {
        const name = nameOf(path);
        if (!["r", "a", "ax"].includes(flags)) fail("EINVAL");
        if (files.has(name) ? flags === "ax" : flags === "r") {
          fail(files.has(name) ? "EEXIST" : "ENOENT");
        }
        if (!files.has(name)) files.set(name, { text: "" });
        open.set(++next, files.get(name));
        return next;
      },
      closeSync: (fd) => void (open.delete(fd) || fail("EBADF")),
      writeSync: (
        fd,
        bytes,
      ) => (open.get(fd).text += new TextDecoder().decode(bytes), bytes.length),
      readSync(fd, into, offset, length, position) {
        const bytes = new TextEncoder().encode(open.get(fd).text).subarray(
          position,
          position + length,
        );
        into.set(bytes, offset);
        return bytes.length;
      },
      fstatSync: (fd) => ({ size: open.get(fd).text.length }),
      unlinkSync: (path) => void (files.delete(nameOf(path)) || fail("ENOENT")),
      mkdirSync() {},
      readdirSync: () => [...files.keys()],
    };
    const fs = {};
    for (const [name, method] of Object.entries(methods)) {
      fs[name] = (...args) => {
        const code = codeFor(name);
        if (code === "ENOSPC" && name === "writeSync") method(args[0], args[1].subarray(0, 3));
        if (code && name === "closeSync") open.delete(args[0]);
        return code ? fail(code) : method(...args);
      };
    }
    const fault = (test) => void (codeFor = test);
    return { fs, open, fault, cut: () => fault(() => "EIO") };
  }
  return { files, mount };
}
