// Follows a run without ever closing the stream, and prints what happens.
import { EventSource } from "eventsource";

const source = new EventSource(process.argv[2]);
let ends = 0;
source.addEventListener("status", (event) => {
  console.log(JSON.parse(event.data).status);
  if (++ends > 1) source.close(); // It would reconnect for ever.
});
source.addEventListener("error", (event) => {
  if (source.readyState === source.CLOSED) console.log("closed by", event.code);
});
