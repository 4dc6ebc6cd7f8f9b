package io.cubeforest.ingest.consumer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.zip.CRC32;
import org.apache.kafka.common.utils.Utils;

/** The ways in which producers pick a partition for a Kafka key. Stores keep their names. */
enum Partitioner {
    /** The Java client, and so Kafka Connect and Streams; KafkaJS and kafka-python. */
    MURMUR2 {
        @Override
        long hash(byte[] key) {
            return Utils.toPositive(Utils.murmur2(key));
        }
    },
    /** librdkafka, and so kcat and Confluent's clients for Python, Go and .NET. */
    CRC32 {
        @Override
        long hash(byte[] key) {
            CRC32 checksum = new CRC32();
            checksum.update(key);
            return checksum.getValue();
        }
    },
    /** Sarama. */
    FNV1A {
        @Override
        long hash(byte[] key) {
            int hash = 0x811c9dc5;
            for (byte next : key) {
                hash = (hash ^ (next & 0xff)) * 0x01000193;
            }
            return Math.abs((long) hash);
        }
    },
    /** A producer that divides a number by the count of partitions itself. */
    REMAINDER {
        @Override
        long hash(byte[] key) {
            String text = new String(key, ISO_8859_1);
            boolean isNumber =
                    !text.isEmpty() && text.length() <= 18 && text.chars().allMatch(Character::isDigit);
            return isNumber ? Long.parseLong(text) : -1;
        }
    };

    /** Returns a number that is negative only if it cannot place this key. */
    abstract long hash(byte[] key);

    boolean sends(byte[] key, int partition, int partitionCount) {
        long hash = hash(key);
        return hash >= 0 && hash % partitionCount == partition;
    }
}
