// The connection to Redis. It must be there at the start, and after that is waited for whenever it goes away.

import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { require } from "../../../native/require.ts";
import { causeOf, fail, PatchError } from "../../../runtime/index.ts";
import { misuse } from "../../usage.ts";
import { KEYS } from "./protocol.ts";

const TIMEOUT_SECONDS = 8;
/** No command blocks for this long, so a server that is silent for so long has gone. */
const SILENCE_MILLISECONDS = 60_000;
const MAX_RETRY_MILLISECONDS = 2000;

export const bullmq = (): typeof import("bullmq") => require("bullmq");

/** The address as it may be shown, with no password. */
function shownAddress(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // An unescaped password can end up in any part of a URL, so a wrong one is never repeated.
  const isSound = url && /^rediss?:$/.test(url.protocol) && url.hostname && /^(\/\d*)?$/.test(url.pathname);
  if (!isSound || `${url.search}${url.hash}`.includes("@") || /%(?![\da-f]{2})/i.test(text))
    misuse("expected redis://[[USER]:PASSWORD@]HOST[:PORT][/DB] after --queue, with signs in a password as %XX");
  return `${url.protocol}//${url.password ? `${url.username}:***@` : url.username && "***@"}${url.host}${url.pathname}`;
}

function reasonOf(error: unknown): string {
  const cause = causeOf(error instanceof AggregateError ? error.errors[0] : error);
  if (cause.startsWith("NOAUTH")) return "it needs a password, as in redis://:PASSWORD@HOST";
  if (cause.startsWith("WRONGPASS")) return "the password or the user is wrong";
  if (/^(CROSSSLOT|MOVED|ASK|CLUSTERDOWN) /.test(cause))
    return "it is a Redis Cluster, which the queue cannot use; give it a single Redis server, with cluster mode off";
  return cause.startsWith("Unknown RESP") ? "what answers there is not Redis" : cause.replace(/\.? script: .*/, "");
}

/** Redis starts each error with its code. */
const isLoading = (error: unknown): boolean => causeOf(error).startsWith("LOADING ");

export class Connection {
  readonly redis: Redis;
  readonly address: string;
  /** How many times it has been lost. */
  losses = 0;
  /** Whether the server refuses INFO, as managed ones may. */
  hidesInfo = false;
  say: (line: string) => void = () => {};
  #isUp = false;

  private constructor(url: string) {
    this.address = shownAddress(url);
    const ioredis: typeof import("ioredis") = require("ioredis");
    this.redis = new ioredis.Redis(url, {
      maxRetriesPerRequest: null,
      socketTimeout: SILENCE_MILLISECONDS,
      disconnectTimeout: 0,
      // It needs INFO, so `#examine` turns it on.
      enableReadyCheck: false,
      // 2 sends the command again.
      reconnectOnError: (error) => (this.losses > 0 && isLoading(error) ? 2 : false),
      retryStrategy: (tries) => Math.min(tries * 100, MAX_RETRY_MILLISECONDS),
    });
    this.redis.on("error", () => {});
    this.redis.on("ready", () => {
      if (this.losses > 0) this.say(`gridpatch: Redis at ${this.address} is back`);
      this.#isUp = true;
    });
    this.redis.on("close", () => {
      if (!this.#isUp) return;
      this.#isUp = false;
      this.losses++;
      this.say(`gridpatch: lost Redis at ${this.address}; trying again until it is back`);
    });
  }

  static async to(url: string): Promise<Connection> {
    const connection = new Connection(url);
    const { redis } = connection;
    let timer: NodeJS.Timeout | undefined;
    try {
      await new Promise((resolve, reject) => {
        timer = setTimeout(() => reject(`no answer in ${TIMEOUT_SECONDS} seconds`), TIMEOUT_SECONDS * 1000);
        redis.once("error", reject).once("close", () => reject("it closed the connection"));
        connection.#examine().then(resolve, reject);
      });
      return connection;
    } catch (error) {
      connection.close();
      if (error instanceof PatchError) throw error;
      return fail(`cannot reach Redis at ${connection.address}: ${reasonOf(error)}`);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Finds out now what the server will not do, since the queue would ask it again without end. */
  async #examine(): Promise<void> {
    const { redis } = this;
    const isReady = (): Promise<unknown> =>
      redis.ping().catch((error) => (isLoading(error) ? false : Promise.reject(error)));
    while (!(await isReady())) await sleep(100);
    this.hidesInfo = await redis.info("server").then(
      () => false,
      () => true,
    );
    redis.options.enableReadyCheck = !this.hidesInfo;
    // The queue runs scripts on several keys, which a cluster keeps on different nodes.
    await redis.eval("return 1", 2, KEYS.batch("a"), KEYS.batch("b")).catch((error) => fail(this.refusal(error)));
  }

  /** Words an error that the server answered with. */
  refusal(error: unknown): string {
    return `Redis at ${this.address} refuses: ${reasonOf(error)}`;
  }

  close(): void {
    this.#isUp = false;
    this.redis.disconnect();
  }
}
