// Sends the orders on stdin, one JSON object a line, by each of Confluent's Protobuf and JSON Schema serializers in turn.
// Usage: node produce-orders.js BOOTSTRAP_SERVER REGISTRY_URL TOPIC
const { readFileSync } = require('node:fs');
const { Kafka, Partitioners, logLevel } = require('kafkajs');
const { createFileRegistry, createMutableRegistry, fromBinary, fromJson } = require('@bufbuild/protobuf');
const { FileDescriptorProtoSchema, file_google_protobuf_timestamp } = require('@bufbuild/protobuf/wkt');
const {
  HeaderSchemaIdSerializer,
  JsonSerializer,
  ProtobufSerializer,
  SchemaRegistryClient,
  SerdeType,
} = require('@confluentinc/schemaregistry');
const { file_google_type_money } = require('@confluentinc/schemaregistry/dist/google/type/money_pb');

const LINE = `
  syntax = "proto3";
  package shop.common;
  import "google/type/money.proto";
  message Line { string sku = 1; sint32 quantity = 2; google.type.Money price = 3; }`;

const ORDER = `
  syntax = "proto3";
  package shop;
  import "google/protobuf/timestamp.proto";
  import "line.proto";
  message Key { string shop = 1; }
  message Events {
    map<string, string> unused = 1;
    message Order {
      enum Status { OPEN = 0; PAID = 1; }
      google.protobuf.Timestamp sold_at = 1;
      Status status = 2;
      repeated common.Line lines = 3;
    }
  }`;

// Registers the text, as a build would, and reads it back as the descriptors that this client works with.
async function describe(registry, topic) {
  await registry.register('line.proto', { schemaType: 'PROTOBUF', schema: LINE });
  const references = [{ name: 'line.proto', subject: 'line.proto', version: 1 }];
  await registry.register(`${topic}-text-value`, { schemaType: 'PROTOBUF', schema: ORDER, references });
  const descriptor = async (subject) => {
    const { schema } = await registry.getLatestSchemaMetadata(subject, 'serialized');
    return fromBinary(FileDescriptorProtoSchema, Buffer.from(schema, 'base64'));
  };
  const imports = {
    'line.proto': await descriptor('line.proto'),
    'google/type/money.proto': file_google_type_money,
    'google/protobuf/timestamp.proto': file_google_protobuf_timestamp,
  };
  return createMutableRegistry(createFileRegistry(await descriptor(`${topic}-text-value`), (name) => imports[name]));
}

function money(text) {
  const [units, cents] = text.split('.');
  return { currencyCode: 'EUR', units, nanos: Number(cents) * 1e7 };
}

async function main([broker, registryUrl, topic]) {
  const registry = new SchemaRegistryClient({ baseURLs: [registryUrl] });
  const types = await describe(new SchemaRegistryClient({ baseURLs: [registryUrl] }), topic);
  await registry.register(`${topic}-json-value`, { schemaType: 'JSON', schema: '{"type":"object"}' });

  const own = { registry: types, autoRegisterSchemas: true };
  const inHeader = { schemaIdSerializer: HeaderSchemaIdSerializer };
  const keys = [own, { ...own, ...inHeader }].map((settings) => new ProtobufSerializer(registry, SerdeType.KEY, settings));
  const protobuf = (subject, settings) => {
    const serializer = new ProtobufSerializer(registry, SerdeType.VALUE, settings);
    return (order, headers) => {
      const lines = order.lines.map((line) => ({ ...line, price: money(line.price) }));
      return serializer.serialize(subject, fromJson(types.getMessage('shop.Events.Order'), { ...order, lines }), headers);
    };
  };
  const json = new JsonSerializer(registry, SerdeType.VALUE, { useLatestVersion: true });
  const framings = [
    protobuf(topic, own),
    protobuf(topic, { ...own, ...inHeader }),
    protobuf(`${topic}-text`, { registry: types, useLatestVersion: true }),
    (order, headers) => json.serialize(`${topic}-json`, order, headers),
  ];

  const messages = [];
  for (const line of readFileSync(0, 'utf8').trim().split('\n')) {
    const { shop, ...order } = JSON.parse(line);
    const headers = {};
    const key = await keys[messages.length % keys.length].serialize(topic, fromJson(types.getMessage('shop.Key'), { shop }), headers);
    messages.push({ key, value: await framings[messages.length % framings.length](order, headers), headers });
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
