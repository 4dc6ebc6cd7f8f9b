// Runs and times statements in ClickHouse for the benchmark, as bench/peers/peer describes.
const readline = require("node:readline");
const { Session } = require("chdb");

const session = new Session("database");

function reply(statement) {
  const start = process.hrtime.bigint();
  const text = session.query(statement, "TabSeparatedRaw");
  const nanos = process.hrtime.bigint() - start;
  return [nanos, ...text.split("\n").filter((row) => row !== "")].join("|");
}

readline
  .createInterface({ input: process.stdin })
  .on("line", (line) => console.log(line.split("\t").map(reply).join("\n")))
  .on("close", () => session.close());
