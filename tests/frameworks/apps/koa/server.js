import { createServer } from "node:http";
import { setup } from "@scope/kit";
import { annotate, answerNodeProblems, logNodeRequests, requestLogger } from "@scope/kit/handlers";
import Koa from "koa";
import { routes } from "./routes.js";

setup(process);
const [logged, answer] = [logNodeRequests(), answerNodeProblems()];
const app = new Koa();
app.use((ctx, next) =>
  next().finally(() => annotate(ctx, { route: ctx.routerPath })) // from @koa/router
    .catch((error) => answer(error, ctx.req, ctx.res))
);
app.on("error", (error, ctx) => {
  if (error !== ctx.state.logged) requestLogger(ctx).error("response failed", error);
  ctx.state.logged = error; // Koa reports a broken stream twice
});
app.use(routes);

const handle = app.callback();
createServer((req, res) => logged(req, res, () => handle(req, res)))
  .listen(process.env.PORT, process.env.HOST);
