import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import http from "node:http";
import net from "node:net";
import path from "node:path";
import test from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import tls from "node:tls";
import fs from "node:fs";
import { beadPhantom, cli, Client, eventually, folder, serve } from "./support.js";

async function statusOf(url, route, options = {}) {
  const [response] = await once(http.request(url.origin, { path: route, ...options }).end(), "response");
  response.resume();
  return response.statusCode;
}

test("every route needs the token, and the right host and origin", async (t) => {
  const { url, child } = await serve(t, "phantom:orientation");
  assert.match(url.href, /^http:\/\/127\.0\.0\.1:\d+\/\?token=[0-9a-f]{32}$/);
  for (const route of ["/", "/main.js", "/style.css", "/xr/painter.js", "/socket"]) {
    assert.equal(await statusOf(url, route + url.search), 200);
    for (const query of ["", "?token=", url.search.slice(0, -1), `${url.search}0`])
      assert.equal(await statusOf(url, route + query), 403);
    for (const headers of [{ Host: "rebound.example" }, { Origin: "http://other.example" }, { Origin: "null" }])
      assert.equal(await statusOf(url, route + url.search, { headers }), 403);
  }
  for (const route of ["/../../etc/passwd", "/%2e%2e/icons/add.svg", "/index.html"])
    assert.equal(await statusOf(url, route + url.search), 404);
  assert.equal(await statusOf(url, "/" + url.search, { method: "DELETE" }), 405);
  await assert.rejects(Client.of(new URL(url.origin)), /403/);
  await assert.rejects(Client.of(url, { origin: "http://other.example" }), /403/);
  await Client.of(url, { origin: url.origin });

  const listening = spawnSync("ss", ["-ltnpH"], { encoding: "utf8" }).stdout.split("\n");
  const addresses = listening.filter((line) => line.includes(`pid=${child.pid},`)).map((line) => line.split(/\s+/)[3]);
  assert.deepEqual(addresses, [url.host]);
  assert.match(
    spawnSync(cli, ["serve", "phantom:orientation", "--port", url.port], { encoding: "utf8" }).stderr,
    /cannot listen there/,
  );
});

test("malformed, oversized and too frequent messages end that client alone", async (t) => {
  const { url } = await serve(t, "phantom:orientation");
  const bystander = await Client.of(url);
  const eye = { position: [0, 0, 0], forward: [0, 1, 0], up: [0, 1, 0], reach: [1, 1], pixels_per_tangent: 99 };
  const malformed = [
    {},
    [],
    { type: "open", path: "/etc/passwd" },
    { type: "reset", view: 4 },
    { type: "move", at: [1] },
    { type: "move", at: ["1", 2] },
    { type: "mode", id: "custom" },
    { type: "window", view: 0, width: 0, level: 0 },
    { type: "views", scale: 1, views: [{ view: 3, size: [2561, 9] }] },
    { type: "clip", on: true, point: [0, 0, 0], normal: [0, 0, 0] },
    { type: "eyes", eyes: [eye] },
  ];
  for (const message of [
    ...malformed.map((own) => JSON.stringify(own)),
    "{",
    "[".repeat(3000),
    '{"type":"move","at":[1e999,0]}',
  ]) {
    const client = await Client.of(url);
    client.socket.send(message);
    await eventually(() => client.isClosed, message);
    assert.match(client.texts.find((text) => text.type === "error").text, /malformed/);
  }
  const ping = JSON.stringify({ type: "ping" });
  for (const misbehave of [
    (socket) => socket.send(Buffer.from(ping)),
    (socket) => socket.send(ping.padEnd(4097)),
    // Only the header of a gigabyte.
    (socket) => socket._socket.write(Buffer.from([0x81, 0xff, 0, 0, 0, 0, 0x40, 0, 0, 0])),
    (socket) =>
      socket._socket.write(
        Buffer.concat(Array(5000).fill(Buffer.from([0x81, 0x80 + ping.length, 0, 0, 0, 0, ...Buffer.from(ping)]))),
      ),
  ]) {
    const client = await Client.of(url);
    const pinging = setInterval(() => [client, bystander].forEach((own) => own.send({ type: "ping" })), 1000);
    misbehave(client.socket);
    await eventually(() => client.isClosed, misbehave.toString()).finally(() => clearInterval(pinging));
  }
  bystander.socket.send(ping.padEnd(4096));
  assert.ok((await bystander.watch([64, 48])).jpeg.length > 0);
});

test("a ninth client is refused until one leaves", async (t) => {
  const server = await serve(t, "phantom:orientation");
  const clients = [];
  while (clients.length < 8) clients.push(await Client.of(server.url));
  await eventually(() => server.said.includes("8 clients"));
  await assert.rejects(Client.of(server.url), /503/);
  clients[3].socket.terminate();
  await eventually(() => Client.of(server.url).catch(() => null));
});

test("a stalled client holds up nobody, gets only the newest picture, and is dropped if it stays silent", async (t) => {
  const { url } = await serve(t, "phantom:orientation");
  const idlers = Array.from({ length: 30 }, () =>
    net
      .connect(url.port, "127.0.0.1")
      .on("error", () => {})
      .resume(),
  );
  const [stalled, vanished, active] = [await Client.of(url), await Client.of(url), await Client.of(url)];
  await Promise.all([stalled, vanished, active].map((client) => client.watch([160, 120])));
  stalled.showsAfterMs = vanished.showsAfterMs = -1;
  const before = stalled.frames.length;
  active.send({ type: "press", view: 3, tool: "turn", at: [80, 60] });
  let last;
  for (let step = 1; step <= 6; ++step)
    last = await active.finalAfter(active.send({ type: "move", at: [80 + 9 * step, 60] }));
  assert.equal(stalled.frames.length, before + 1);

  stalled.showsAfterMs = 0;
  await stalled.finalAfter(0);
  stalled.send({ type: "shown", view: 3 });
  await eventually(() => stalled.frames.at(-1).jpeg.equals(last.jpeg));
  assert.ok(stalled.frames.length <= before + 3);

  const pinging = setInterval(() => active.send({ type: "ping" }), 1000);
  await eventually(() => vanished.isClosed && idlers.every((socket) => socket.closed)).finally(() =>
    clearInterval(pinging),
  );
  assert.equal(active.isClosed, false);
});

test("a slow link gets smaller pictures while moving, and the full one at rest", async (t) => {
  const client = await Client.of((await serve(t, "phantom:head")).url);
  const sizeOf = ({ jpeg }) => jpeg.readUInt16BE(jpeg.indexOf(Buffer.from([0xff, 0xc0])) + 7);
  await client.watch([800, 800], [0]);
  client.showsAfterMs = 200;
  client.frames = [];
  let last;
  for (
    let step = 0;
    !client.frames.some((frame) => frame.jpeg.length > 0 && sizeOf(frame) <= 200) && step < 1000;
    ++step, await sleep(20)
  )
    last = client.send({ type: "window", view: 0, width: 400 + step, level: 40 });
  assert.ok(client.frames.some((frame) => sizeOf(frame) <= 200));
  assert.equal(sizeOf(await client.finalAfter(last, 0)), 800);
});

test("no name, description or label reaches a client", async (t) => {
  const client = await Client.of((await serve(t, beadPhantom(), "--add", "text:10,-20,300:Secretlabel")).url);
  await client.watch([700, 700], [0, 1, 2, 3]);
  await Promise.all([1, 2, 3].map((view) => client.finalAfter(1, view)));
  const all = JSON.stringify([client.texts, client.frames.map((frame) => frame.overlay)]);
  assert.match(all, /Axial/);
  assert.doesNotMatch(all, /Secret|nrrd/);
});

test("TLS has the certificate that it says, its own or a given one", async (t) => {
  const own = await serve(t, "phantom:orientation", "--tls");
  const socket = tls.connect({ host: "127.0.0.1", port: own.url.port, rejectUnauthorized: false });
  await once(socket, "secureConnect");
  await eventually(() => own.said.includes(socket.getPeerCertificate().fingerprint256.replaceAll(":", " ")));
  socket.destroy();

  const [cert, key] = [path.join(folder, "cert.pem"), path.join(folder, "key.pem")];
  spawnSync("openssl", [
    "req",
    "-x509",
    "-newkey",
    "rsa:2048",
    "-nodes",
    "-subj",
    "/CN=localhost",
    "-out",
    cert,
    "-keyout",
    key,
  ]);
  const { url } = await serve(t, "phantom:head", "--cert", cert, "--key", key, "--host-name", "localhost");
  assert.match(url.href, /^https:\/\/localhost:/);
  const client = await Client.of(url, { ca: fs.readFileSync(cert), origin: url.origin, family: 4 });
  assert.ok((await client.watch([1600, 1600], [0])).jpeg.length > 64 << 10);
  await assert.rejects(statusOf(new URL(`http://127.0.0.1:${url.port}`), "/" + url.search));
});
