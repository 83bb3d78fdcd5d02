// A page's script. Bundle it as page.js, beside index.html and server.ts.
/// <reference lib="dom" />
import { fromResponse, isRetryable } from "@scope/kit/errors";
import { setupPage } from "@scope/kit/page";
import { OrderNotFound } from "../orders/errors.ts";

const log = setupPage({ url: "/logs", fields: { release: "1.4.2" } });
log.info("opened");

async function describeOrder(id: string): Promise<string> {
  try {
    const response = await fetch(`/orders/${encodeURIComponent(id)}`);
    if (!response.ok) throw await fromResponse(response, [OrderNotFound]);
    return `Total: ${(await response.json()).total}`;
  } catch (error) {
    if (error instanceof OrderNotFound) {
      log.warn("no such order", error);
      return `${error.message}. ${error.suggestion}`;
    }
    log.error("cannot load order", error);
    return isRetryable(error) ? "Try again in a moment." : "Something went wrong.";
  }
}

document.querySelector("form")!.onsubmit = async (event) => {
  event.preventDefault();
  const id = document.querySelector("input")!.value;
  document.querySelector("output")!.textContent = await describeOrder(id);
};

// Nothing catches these two, so setupPage logs them.
document.getElementById("throw")!.onclick = () => {
  throw new Error("thrown on purpose");
};
document.getElementById("reject")!.onclick = () => Promise.reject(new Error("rejected on purpose"));
