// Gives a local display a TCP port on loopback, which Xvfb would open on every address. Prints its display number.
import { connect, createServer } from "node:net";

const server = createServer((client) => {
  const display = connect(`/tmp/.X11-unix/X${process.argv[2]}`);
  client.on("error", () => display.destroy()).pipe(display);
  display.on("error", () => client.destroy()).pipe(client);
}).listen(0, "127.0.0.1", () => console.log(server.address().port - 6000));
