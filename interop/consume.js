// Prints a topic's first records as JSON lines, read by Confluent's deserializer. Bytes are shown in hex.
// Usage: node consume.js BOOTSTRAP_SERVER REGISTRY_URL TOPIC COUNT
const { Kafka, logLevel } = require('kafkajs');
const { AvroDeserializer, SchemaRegistryClient, SerdeType } = require('@confluentinc/schemaregistry');

function hex(key, value) {
  return value?.type === 'Buffer' ? Buffer.from(value.data).toString('hex') : value;
}

async function main([broker, registryUrl, topic, count]) {
  const registry = new SchemaRegistryClient({ baseURLs: [registryUrl] });
  const deserializer = new AvroDeserializer(registry, SerdeType.VALUE, {});
  const kafka = new Kafka({ brokers: [broker], logLevel: logLevel.NOTHING });
  const consumer = kafka.consumer({ groupId: `${topic}-interop`, maxWaitTimeInMs: 100 });
  await consumer.connect();
  await consumer.subscribe({ topic, fromBeginning: true });

  const messages = [];
  await new Promise((resolve, reject) => {
    consumer.on(consumer.events.CRASH, ({ payload }) => payload.restart || reject(payload.error));
    consumer.run({ eachMessage: async ({ message }) => messages.push(message) >= Number(count) && resolve() }).catch(reject);
  });
  await consumer.disconnect();

  for (const { value, headers } of messages) {
    console.log(JSON.stringify(await deserializer.deserialize(topic, value, headers), hex));
  }
}

main(process.argv.slice(2)).catch((error) => {
  console.error(error);
  process.exit(1);
});
