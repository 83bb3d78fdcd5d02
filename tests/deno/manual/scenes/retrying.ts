import { assertEquals } from "@std/assert";
import { createServer } from "node:http";
import { visiting } from "../loopback.ts";

export default {
  "pThrottle(": async (run) => {
    const { upload } = await run();
    const [stored, recent] = [new Set(), []];
    let refusals = 0;
    const server = createServer((req, res) => {
      while (recent[0] <= performance.now() - 1000) recent.shift();
      if (recent.length < 10) recent.push(performance.now()), stored.add(req.url);
      else refusals++, res.writeHead(429, { "retry-after": "1" });
      res.end();
    });
    await visiting(server.listen(0, "127.0.0.1"), async (url) => {
      const files = Array.from({ length: 61 }, (_, i) => `${url}/files/${i}`).values();
      await Promise.all(Array.from({ length: 32 }, async () => {
        for (const file of files) await (await upload(file, "some bytes")).text();
      }));
    });
    assertEquals(stored.size, 61, `It was refused ${refusals} times`);
  },
};
