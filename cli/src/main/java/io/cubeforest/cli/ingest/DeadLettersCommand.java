package io.cubeforest.cli.ingest;

import io.cubeforest.cli.options.IgnoredSchemaOptions;
import io.cubeforest.cli.options.KafkaOptions;
import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.deadletter.DeadLetters;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.TopicAdmin;
import java.util.concurrent.atomic.AtomicLong;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "dead-letters",
        description = "Lists the records that ingest has set aside, or sends them again.",
        subcommands = {DeadLettersCommand.ListLetters.class, DeadLettersCommand.Resend.class},
        footer = {"", "Example:", "  cubeforest dead-letters list --bootstrap-server 127.0.0.1:9092 --topic sales"})
public final class DeadLettersCommand {
    private DeadLettersCommand() {}

    /** What both commands take. */
    abstract static class LettersCommand extends Subcommand implements Runnable {
        @Mixin
        KafkaOptions kafka = new KafkaOptions();

        @Option(names = "--all", description = "Include the letters that have been sent again before.")
        boolean all;

        @Mixin
        @SuppressWarnings("UnusedVariable") // Picocli reads it.
        private IgnoredSchemaOptions pasted = new IgnoredSchemaOptions();
    }

    @Command(
            name = "list",
            description = "Shows where each dead letter stood and why it was set aside.",
            footer = {"", "Example:", "  cubeforest dead-letters list --bootstrap-server 127.0.0.1:9092 --topic sales"})
    static final class ListLetters extends LettersCommand {

        @Option(
                names = "--format",
                paramLabel = "text|json",
                description = "JSON gives a line for each, with its key, value and headers in Base64.")
        private DeadLetterFormat format = DeadLetterFormat.TEXT;

        @Option(names = "--limit", paramLabel = "N", description = "Show only the oldest N.")
        private long limit = Long.MAX_VALUE;

        @Override
        public void run() {
            if (limit < 1) {
                throw CubeforestException.invalid("--limit must be 1 or more, not " + limit);
            }
            KafkaClients clients = kafka.clients();
            AtomicLong shown = new AtomicLong();
            try (TopicAdmin topics = clients.topics()) {
                for (String topic : kafka.topics()) {
                    if (shown.get() < limit) {
                        new DeadLetters(clients, topics, topic).list(all, letter -> {
                            boolean named = format == DeadLetterFormat.TEXT
                                    && kafka.topics().size() > 1;
                            out().println((named ? "'" + topic + "', " : "") + format.show(letter));
                            return shown.incrementAndGet() < limit && !out().checkError();
                        });
                    }
                }
            }
            if (shown.get() == 0) {
                err().println("no dead letters" + (all ? "" : " are waiting"));
            }
        }
    }

    @Command(
            name = "resend",
            description = "Copies dead letters back to their topic. No store counts an event twice, however often.",
            footer = {"", "Example:", "  cubeforest dead-letters resend --bootstrap-server 127.0.0.1:9092 --topic sales"
            })
    static final class Resend extends LettersCommand {

        @Option(
                names = "--force",
                description = "Send to a compacted topic too, where a copy replaces any newer record of its key.")
        private boolean force;

        @Override
        public void run() {
            kafka.topics().forEach(this::resend);
        }

        private void resend(String topic) {
            KafkaClients clients = kafka.clients();
            try (TopicAdmin topics = clients.topics()) {
                if (!force && topics.setting(topic, "cleanup.policy").orElse("").contains("compact")) {
                    throw CubeforestException.invalid("the topic '" + topic + "' is compacted, so a copy would replace"
                            + " any newer record with the same key; give --force if that is acceptable");
                }
                DeadLetters.Resent resent = new DeadLetters(clients, topics, topic).resend(all);
                out().println("sent " + resent.sent() + " to '" + topic + "'");
                if (resent.left() > 0) {
                    err().printf(
                                    "left %d that did not first stand in this topic, as no store could tell if it has"
                                            + " counted them; 'list --all' shows them%n",
                                    resent.left());
                }
            }
        }
    }
}
