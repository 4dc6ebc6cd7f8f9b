// Prints what node-postgres is told by the server that the PG* variables name. ClientsTest compares two servers.
const { Pool } = require("pg");

const show = ({ command, rowCount, fields, rows }) =>
  console.log(command, rowCount, fields.map((field) => `${field.name}:${field.dataTypeID}`), JSON.stringify(rows));

async function main() {
  const pool = new Pool({ max: 1 });
  show(await pool.query("SELECT city, sum(amount), count(*), max(day) FROM sales GROUP BY city ORDER BY city"));
  const text = "SELECT sum(amount) FROM sales WHERE city = ANY ($1) AND day >= $2 AND year = $3 LIMIT $4";
  for (const day of ["2024-01-01", "2024-01-02T12:00:00Z"]) {
    show(await pool.query({ name: "total", text, values: [["Köln", "東京"], new Date(day), 2024, 1] }));
  }
  (await pool.query("SET TIME ZONE 'America/New_York'; SELECT min(day)::timestamptz, ARRAY[1, 2] FROM sales")).forEach(show);
  for (const mistake of ["DROP TABLE sales", "SELECT 1 FROM missing"]) {
    await pool.query(mistake).catch((error) => console.log(error.severity, error.code, error.position));
  }
  await pool.end();
}

main();
