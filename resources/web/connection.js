import { decodeFrame } from "./protocol.js";

/** @import { FrameHeader, State } from "./protocol.js" */

/**
 * @typedef {object} Listener
 * @property {() => void} onOpen
 * @property {(state: State) => void} onState
 * @property {(header: FrameHeader, picture: ImageBitmap | null) => void} onFrame
 * @property {(text: string, isOnline: boolean) => void} onStatus
 */

const PING_MS = 3000;
const LONGEST_SILENCE_MS = 10000;

/** The socket to the workstation. It reconnects by itself. */
export class Connection {
  /** @type {WebSocket | null} */
  #socket = null;
  #listener;
  #failures = 0;
  #count = 0;
  #heardAt = 0;

  /** @param {Listener} listener */
  constructor(listener) {
    this.#listener = listener;
    this.#open();
    setInterval(() => {
      this.send({ type: "ping" });
      // A network that has gone says nothing, and the browser would wait for minutes.
      if (this.#socket && performance.now() - this.#heardAt > LONGEST_SILENCE_MS) this.#reconnect();
    }, PING_MS);
  }

  /**
   * Dropped while there is no connection: an old command would surprise.
   * @param {{type: string} & Record<string, unknown>} message
   */
  send(message) {
    if (this.#socket?.readyState === WebSocket.OPEN)
      this.#socket.send(JSON.stringify({ ...message, n: ++this.#count }));
  }

  #open() {
    const socket = new WebSocket(`${location.origin.replace("http", "ws")}/socket${location.search}`);
    this.#socket = socket;
    this.#heardAt = performance.now();
    socket.binaryType = "arraybuffer";
    socket.onopen = () => {
      this.#failures = 0;
      this.#listener.onStatus("", true);
      this.#listener.onOpen();
    };
    socket.onmessage = (event) => this.#receive(event.data);
    socket.onclose = () => this.#reconnect();
  }

  /** @param {string | ArrayBuffer} data */
  async #receive(data) {
    this.#heardAt = performance.now();
    if (typeof data === "string") {
      const message = JSON.parse(data);
      if (message.type === "state") this.#listener.onState(message);
      if (message.type === "error") this.#listener.onStatus(message.text, true);
      return;
    }
    const { header, picture } = await decodeFrame(data);
    this.#listener.onFrame(header, picture);
    this.send({ type: "shown", view: header.view });
  }

  async #reconnect() {
    if (this.#socket) {
      this.#socket.onclose = this.#socket.onmessage = null;
      this.#socket.close();
      this.#socket = null;
    }
    if (this.#failures === 0) this.#listener.onStatus("The connection is lost. Reconnecting…", false);
    // A browser is not told why a socket was refused.
    const answer = await fetch(`/socket${location.search}`, { signal: AbortSignal.timeout(PING_MS) }).catch(() => null);
    const reason = answer && !answer.ok ? await answer.text() : "The workstation does not answer. Reconnecting…";
    if (!answer?.ok) this.#listener.onStatus(reason, false);
    if (answer?.status !== 403) setTimeout(() => this.#open(), Math.min(250 * 2 ** this.#failures++, PING_MS));
  }
}
