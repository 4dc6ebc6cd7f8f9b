package io.cubeforest.ingest.rebuild;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.ingest.deadletter.DeadLetters;
import io.cubeforest.ingest.deadletter.RecordOrigin;
import io.cubeforest.progress.Progress;
import io.cubeforest.progress.TopicIds;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.apache.kafka.common.TopicPartition;

/** Sorts a replay's bad records into those that have a dead letter already, and those that need one. */
final class RejectFilter {
    private static final long NEWLY_REJECTED_DEFAULT_MAX = 1000;

    /** The letters past this many are not looked at, and so may be written again. */
    private static final int KNOWN_MAX = 500_000;

    private final Function<String, DeadLetters> letters;
    private final Replay.Options options;
    private final Map<String, Set<RecordOrigin>> knownByTopic = new HashMap<>();
    private long newlyRejected;

    RejectFilter(Function<String, DeadLetters> letters, Replay.Options options) {
        this.letters = letters;
        this.options = options;
    }

    /** Returns how many records the live generation has counted and this run has rejected. */
    long newlyRejected() {
        return newlyRejected;
    }

    /** Notes that the live ingest may have written more letters. */
    void invalidateKnown() {
        knownByTopic.clear();
    }

    /** Returns the letters to write for a batch, or throws to keep the batch from being committed. */
    List<DeadLetter> filter(List<DeadLetter> rejected, DataLossCheck losses, Progress live) {
        List<DeadLetter> fresh = new ArrayList<>();
        List<DeadLetter> counted = new ArrayList<>();
        for (DeadLetter letter : rejected) {
            TopicPartition partition =
                    new TopicPartition(letter.record().topic(), letter.record().partition());
            long offset = letter.record().offset();
            boolean read = offset < losses.offset(live, partition);
            if (!(read && losses.wasSkippedByLive(partition, offset))
                    && !hasLetter(partition.topic(), originOf(letter))) {
                fresh.add(letter);
                if (read) {
                    counted.add(letter);
                }
            }
        }
        newlyRejected += counted.size();
        if (!counted.isEmpty()) {
            checkLimits(counted.get(0), losses);
        }
        return fresh;
    }

    private void checkLimits(DeadLetter example, DataLossCheck losses) {
        String loss = String.format(
                Locale.ROOT,
                "at least %,d records that the store has counted and the replay cannot, such as %s, offset %d: %s",
                newlyRejected,
                losses.describe(example.record().topic(), example.record().partition()),
                example.record().offset(),
                example.reason().replaceAll("\\R", " "));
        if (!options.acceptsLoss()) {
            throw losses.refusal(List.of(loss));
        }
        if (newlyRejected > (options.maxRejects() == null ? NEWLY_REJECTED_DEFAULT_MAX : options.maxRejects())) {
            throw CubeforestException.invalid("there are " + loss
                    + "\nThe store is unchanged. Mend the cube file or the registry, or raise --max-rejects to set"
                    + " that many aside as dead letters.");
        }
    }

    /** The letter may be from before the brokers had topic ids. */
    private boolean hasLetter(String topic, RecordOrigin origin) {
        Set<RecordOrigin> known = knownByTopic.computeIfAbsent(topic, this::readKnown);
        return known.contains(origin)
                || known.contains(new RecordOrigin(TopicIds.NONE, origin.partition(), origin.offset()));
    }

    private Set<RecordOrigin> readKnown(String topic) {
        Set<RecordOrigin> origins = new HashSet<>();
        letters.apply(topic).list(true, letter -> {
            origins.add(originOf(letter));
            return origins.size() < KNOWN_MAX;
        });
        return origins;
    }

    private static RecordOrigin originOf(DeadLetter letter) {
        return letter.origin()
                .orElseGet(() -> new RecordOrigin(
                        letter.topicId(),
                        letter.record().partition(),
                        letter.record().offset()));
    }
}
