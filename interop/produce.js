// Sends the sales on stdin, one JSON object a line, in each of Confluent's framings in turn.
// Usage: node produce.js BOOTSTRAP_SERVER REGISTRY_URL TOPIC
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Kafka, Partitioners, logLevel } = require('kafkajs');
const {
  AvroSerializer,
  HeaderSchemaIdSerializer,
  JsonSerializer,
  SchemaRegistryClient,
  SerdeType,
} = require('@confluentinc/schemaregistry');

// An Avro decimal is its unscaled value in big-endian two's complement.
function decimal(text) {
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(BigInt(text.replace('.', '')));
  return bytes;
}

async function main([broker, registryUrl, topic]) {
  const registry = new SchemaRegistryClient({ baseURLs: [registryUrl] });
  const schema = readFileSync(join(__dirname, '../schemas/src/main/avro/sale.avsc'), 'utf8');
  await registry.register(`${topic}-value`, { schemaType: 'AVRO', schema });
  await registry.register(`${topic}-json-value`, { schemaType: 'JSON', schema: '{"type":"object"}' });

  const latest = { useLatestVersion: true };
  const byId = new AvroSerializer(registry, SerdeType.VALUE, latest);
  const byGuid = new AvroSerializer(registry, SerdeType.VALUE, { ...latest, schemaIdSerializer: HeaderSchemaIdSerializer });
  const json = new JsonSerializer(registry, SerdeType.VALUE, latest);
  const framings = [
    (sale, headers) => byId.serialize(topic, { ...sale, amount: decimal(sale.amount) }, headers),
    (sale, headers) => byGuid.serialize(topic, { ...sale, amount: decimal(sale.amount) }, headers),
    (sale, headers) => json.serialize(`${topic}-json`, sale, headers),
  ];

  const messages = [];
  for (const line of readFileSync(0, 'utf8').trim().split('\n')) {
    const headers = {};
    const value = await framings[messages.length % framings.length](JSON.parse(line), headers);
    messages.push({ value, headers });
  }

  const kafka = new Kafka({ brokers: [broker], logLevel: logLevel.NOTHING });
  const producer = kafka.producer({ createPartitioner: Partitioners.DefaultPartitioner });
  await producer.connect();
  await producer.send({ topic, messages });
  await producer.disconnect();
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error);
  process.exit(1);
});
