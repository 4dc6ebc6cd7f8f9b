package io.cubeforest.ingest.publish;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.files.ReadListener;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.RecordSender;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.ingest.kafka.TopicReader;
import io.cubeforest.progress.LoadedFile;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Remembers what has been published to a topic, in a compacted one beside it, so as to warn of a repeat. A key is the
 * topic's id and a file's SHA-256. A user without the right to that topic can still publish.
 */
final class PublishedFiles {
    private final KafkaClients clients;
    private final TopicAdmin topics;
    private final Topic target;
    private final ReadListener listener;
    private final String name;
    private boolean failed;

    PublishedFiles(KafkaClients clients, TopicAdmin topics, Topic target, ReadListener listener) {
        this.clients = clients;
        this.topics = topics;
        this.target = target;
        this.listener = listener;
        this.name = target.name() + ".published-files";
    }

    void warnOfRepeats(List<LoadedFile> files) {
        Set<String> wanted = files.stream().map(LoadedFile::sha256).collect(Collectors.toSet());
        Map<String, String> earlier = new HashMap<>();
        attempt(() -> topics.find(name)
                .ifPresent(notes -> TopicReader.forEach(clients, notes, note -> {
                    String[] key = note.key() == null ? new String[0] : new String(note.key(), UTF_8).split("/", -1);
                    if (key.length == 2 && target.matches(key[0]) && wanted.contains(key[1]) && note.value() != null) {
                        earlier.put(
                                key[1],
                                "was already published to '%s' (%s)"
                                        .formatted(target.name(), new String(note.value(), UTF_8)));
                    }
                })));
        for (LoadedFile file : files) {
            String repeat = earlier.putIfAbsent(file.sha256(), "has the same content as " + file.name());
            if (repeat != null) {
                listener.note("warning: %s %s, so its events will count twice".formatted(file.name(), repeat));
            }
        }
    }

    void add(List<LoadedFile> files) {
        Instant now = Instant.now().truncatedTo(ChronoUnit.SECONDS);
        List<ProducerRecord<byte[], byte[]>> notes = files.stream()
                .map(file -> new ProducerRecord<>(
                        name,
                        (target.id() + "/" + file.sha256()).getBytes(UTF_8),
                        String.format(Locale.ROOT, "%,d events, as %s, at %s", file.events(), file.name(), now)
                                .getBytes(UTF_8)))
                .toList();
        attempt(() -> {
            topics.createCompacted(name);
            try (RecordSender sender = new RecordSender(clients)) {
                sender.send(notes, "write to '" + name + "'");
            }
        });
    }

    private void attempt(Runnable action) {
        try {
            action.run();
        } catch (CubeforestException e) {
            if (!failed && e.kind() != Kind.CANCELLED) {
                listener.note("a file that is published twice may go unnoticed: " + e.getMessage());
            }
            failed = true;
        }
    }
}
