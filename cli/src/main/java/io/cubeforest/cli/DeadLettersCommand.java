package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.ingest.deadletter.DeadLetters;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topics;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.HexFormat;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "dead-letters",
        description = "Lists the records that ingest has set aside, or sends them again.",
        subcommands = {DeadLettersCommand.ListLetters.class, DeadLettersCommand.Resend.class},
        footer = {"", "Example:", "  cubeforest dead-letters list --bootstrap-server 127.0.0.1:9092 --topic sales"})
final class DeadLettersCommand {
    private DeadLettersCommand() {}

    /** What both commands take. */
    static final class Selection {
        @Mixin
        private KafkaOptions kafka = new KafkaOptions();

        @Option(names = "--all", description = "Include the letters that have been sent again before.")
        private boolean all;

        // Taken so that one set of flags serves every command.
        @Option(names = "--registry", hidden = true)
        String registry = "";
    }

    @Command(
            name = "list",
            description = "Shows where each dead letter stood and why it was set aside.",
            footer = {"", "Example:", "  cubeforest dead-letters list --bootstrap-server 127.0.0.1:9092 --topic sales"})
    static final class ListLetters implements Callable<Integer> {
        private static final int PREVIEW_BYTES = 100;

        enum Format {
            TEXT,
            JSON
        }

        @Spec
        private CommandSpec spec = CommandSpec.create();

        @Mixin
        private Selection selection = new Selection();

        @Option(
                names = "--format",
                paramLabel = "text|json",
                description = "JSON gives a line for each, with its key, value and headers in Base64.")
        private Format format = Format.TEXT;

        @Option(names = "--limit", paramLabel = "N", description = "Show only the oldest N.")
        private long limit = Long.MAX_VALUE;

        @Override
        public Integer call() {
            if (limit < 1) {
                throw CubeforestException.invalid("--limit must be 1 or more, not " + limit);
            }
            PrintWriter out = spec.commandLine().getOut();
            KafkaClients clients = selection.kafka.clients();
            AtomicLong shown = new AtomicLong();
            try (Topics topics = clients.topics()) {
                new DeadLetters(clients, topics, selection.kafka.topic()).list(selection.all, letter -> {
                    out.println(format == Format.JSON ? json(letter) : text(letter));
                    return shown.incrementAndGet() < limit && !out.checkError();
                });
            }
            if (shown.get() == 0) {
                spec.commandLine().getErr().println("no dead letters" + (selection.all ? "" : " are waiting"));
            }
            return 0;
        }

        private static String text(DeadLetter letter) {
            ConsumerRecord<byte[], byte[]> record = letter.record();
            byte[] value = record.value() == null ? new byte[0] : record.value();
            int length = Math.min(value.length, PREVIEW_BYTES);
            // Every framing starts with a byte that no text does.
            String preview = length > 0 && value[0] < '\t'
                    ? HexFormat.of().formatHex(value, 0, length)
                    : Terminal.printable(new String(value, 0, length, UTF_8));
            return "partition %d, offset %d: %s%n  %s%s"
                    .formatted(
                            record.partition(),
                            record.offset(),
                            Terminal.printable(letter.reason()),
                            preview,
                            length < value.length ? "... (" + value.length + " bytes)" : "");
        }

        private static String json(DeadLetter letter) {
            ConsumerRecord<byte[], byte[]> record = letter.record();
            ObjectNode json = JsonNodeFactory.instance
                    .objectNode()
                    .put("topic", record.topic())
                    .put("partition", record.partition())
                    .put("offset", record.offset())
                    .put("timestamp", Instant.ofEpochMilli(record.timestamp()).toString())
                    .put("reason", letter.reason())
                    .put("key", record.key())
                    .put("value", record.value());
            ArrayNode headers = json.putArray("headers");
            for (Header header : record.headers()) {
                headers.addObject().put("key", header.key()).put("value", header.value());
            }
            // What JSON leaves unescaped and a terminal obeys, this spells in a way that JSON also reads.
            return Terminal.printable(json.toString());
        }
    }

    @Command(
            name = "resend",
            description = "Copies dead letters back to their topic. No store counts an event twice, however often.",
            footer = {"", "Example:", "  cubeforest dead-letters resend --bootstrap-server 127.0.0.1:9092 --topic sales"
            })
    static final class Resend implements Callable<Integer> {
        @Spec
        private CommandSpec spec = CommandSpec.create();

        @Mixin
        private Selection selection = new Selection();

        @Option(
                names = "--force",
                description = "Send to a compacted topic too, where a copy replaces any newer record of its key.")
        private boolean force;

        @Override
        public Integer call() {
            KafkaClients clients = selection.kafka.clients();
            String topic = selection.kafka.topic();
            try (Topics topics = clients.topics()) {
                if (!force && topics.setting(topic, "cleanup.policy").orElse("").contains("compact")) {
                    throw CubeforestException.invalid("the topic '" + topic + "' is compacted, so a copy would replace"
                            + " any newer record with the same key; give --force if that is acceptable");
                }
                DeadLetters.Resent resent = new DeadLetters(clients, topics, topic).resend(selection.all);
                spec.commandLine().getOut().println("sent " + resent.sent() + " to '" + topic + "'");
                if (resent.left() > 0) {
                    spec.commandLine()
                            .getErr()
                            .printf(
                                    "left %d that did not first stand in this topic, as no store could tell if it has"
                                            + " counted them; 'list --all' shows them%n",
                                    resent.left());
                }
            }
            return 0;
        }
    }
}
