package io.cubeforest.ingest.consumer;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.ingest.deadletter.RejectLog;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.internal.text.Escapes;
import io.cubeforest.progress.FieldNote;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.store.StoreWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads topics into a store, and retries through outages. {@link #run} is called once; any thread may stop it. */
public final class Ingest {
    private static final Logger LOG = LoggerFactory.getLogger(Ingest.class);
    private static final Duration PAUSE = Duration.ofMillis(200);
    private static final int MISSING_TOPIC_ATTEMPTS = 10;

    /**
     * Where events go.
     *
     * @param store opens the store for each session, which closes it
     * @param decoder makes a decoder for the cube that the store has then
     */
    public record Sink(Supplier<StoreWriter> store, Function<Cube, RecordDecoder> decoder) {}

    private final KafkaClients clients;
    private final ReadRange range;
    private final Sink sink;
    private final IngestSettings settings;
    private final IngestListener listener;
    private final Supplier<TopicClient> connect;
    private final Scheduler scheduler;
    private final StopSignal stop;
    private final IngestHealth health = new IngestHealth();
    private final RejectLog rejects = new RejectLog();
    private UnaryOperator<List<DeadLetter>> filter = UnaryOperator.identity();
    private boolean replaying;
    private ConsumerLoop.@Nullable Run run;
    private boolean ready;
    private volatile List<FieldNote> warned = List.of();

    public Ingest(KafkaClients clients, ReadRange range, Sink sink, IngestSettings settings, IngestListener listener) {
        this(clients, range, sink, settings, listener, () -> TopicClient.connect(clients), Scheduler.SYSTEM);
    }

    /** Reaches Kafka only through {@code connect}, and uses {@code clients} just to word errors. */
    Ingest(
            KafkaClients clients,
            ReadRange range,
            Sink sink,
            IngestSettings settings,
            IngestListener listener,
            Supplier<TopicClient> connect,
            Scheduler scheduler) {
        this.clients = clients;
        this.range = range;
        this.sink = sink;
        this.settings = settings;

        this.listener = listener;
        this.connect = connect;
        this.scheduler = scheduler;
        this.stop = new StopSignal(scheduler);
    }

    /** Reads until stopped, or until a bounded range is in the store. Returns whether it was the latter. */
    public boolean run() {
        try (TopicClient kafka = connect.get()) {
            while (!stop.isRequested()) {
                boolean opened = false;
                try (StoreWriter store = sink.store().get()) {
                    opened = true;
                    StoreLease lease = new StoreLease(store, stop, scheduler);
                    do {
                        if (session(kafka, lease)) {
                            return true;
                        }
                    } while (!stop.isRequested() && lease.handOverIfRequested());
                    stop.sleep(PAUSE);
                } catch (LoopAbortedException e) {
                    stop.sleep(PAUSE);
                } catch (CubeforestException e) {
                    if (stop.isRequested() && e.kind() == Kind.UNAVAILABLE) {
                        break;
                    }
                    // A disk may be freed, but a job that is meant to end should say so and end.
                    boolean retriable = e.kind() == Kind.IO ? !range.bounded() : opened && e.kind() == Kind.UNAVAILABLE;
                    if (!ready || !retriable) {
                        throw e;
                    }
                    stop.sleep(health.sessions.failed(e.getMessage()));
                }
            }
            return false;
        }
    }

    /**
     * Like {@link #run}, for a store that stays open and the caller's, and so with no second try after a failure.
     *
     * @param deadLetterFilter picks the letters to write from a batch's bad records, or throws to keep the batch out
     */
    public boolean replay(UnaryOperator<List<DeadLetter>> deadLetterFilter) {
        filter = deadLetterFilter;
        replaying = true;
        try (TopicClient kafka = connect.get()) {
            StoreLease lease = new StoreLease(sink.store().get(), stop, scheduler);
            while (!stop.isRequested()) {
                if (session(kafka, lease)) {
                    return true;
                }
                lease.handOverIfRequested();
            }
            return false;
        } catch (LoopAbortedException e) {
            return false;
        }
    }

    public IngestHealth health() {
        return health;
    }

    /** Makes {@link #run} commit what it holds and return. */
    public void stop() {
        stop.request();
    }

    private boolean session(TopicClient kafka, StoreLease lease) {
        StoreWriter store = lease.store();
        List<Topic> topics = new ArrayList<>();
        for (String name : range.topics()) {
            Optional<Topic> found = awaitTopic(name, kafka, lease);
            if (found.isEmpty()) {
                return false;
            }
            topics.add(found.get());
        }
        health.foundTopic();
        refuseOtherTopic(store.progress());
        listener.opening(store.cube(), topics);
        BooleanSupplier shouldYield = () -> stop.isRequested() || lease.isRequested();
        Consumer<byte[], byte[]> consumer = kafka.newConsumer(consumerDefaults());
        try {
            ConsumerLoop.Run current = resume(new PositionValidator(consumer, topics, range, store.progress()), store);
            BatchAccumulator accumulator = new BatchAccumulator(
                    topics,
                    store.cube(),
                    sink.decoder().apply(store.cube()),
                    store.erasures(),
                    settings.batching().size(),
                    store.progress(),
                    scheduler);
            try (TopicMonitor monitor =
                            new TopicMonitor(name -> kafka.find(name, () -> {}), topics, health.kafka, scheduler);
                    BatchCommitter committer = new BatchCommitter(
                            store,
                            monitor,
                            letters -> writeDeadLetters(kafka, letters),
                            this::committed,
                            shouldYield,
                            scheduler)) {
                signalReady();
                GroupOffsets group = new GroupOffsets(clients, consumer, settings.group(), scheduler);
                BooleanSupplier shouldEnd = () -> shouldYield.getAsBoolean() || monitor.hasChanged();
                return new ConsumerLoop(current, consumer, accumulator, committer, group, shouldEnd).read();
            }
        } catch (KafkaException e) {
            throw clients.failure("read " + Topic.describe(range.topics()), e);
        } finally {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }

    private static List<String> topicsRead(Progress progress) {
        return progress.positions().stream().map(Position::topic).distinct().toList();
    }

    /** Reading this topic from its start into a store that has read its mirror would count every event twice. */
    private void refuseOtherTopic(Progress progress) {
        List<String> read = topicsRead(progress);
        if (read.isEmpty() || !Collections.disjoint(read, range.topics())) {
            if (run == null && !replaying) {
                read.stream()
                        .filter(name -> !range.topics().contains(name))
                        .forEach(name -> LOG.warn(
                                "the store has also read '{}', which is not read now; its events stay counted", name));
            }
            return;
        }
        String other = Topic.describe(read);
        String given = "'" + String.join("' or '", range.topics()) + "'";
        if (run != null) {
            throw new CubeforestException(
                    Kind.CONFLICT,
                    "the store was rebuilt from %s; start ingest again with that --topic".formatted(other));
        }
        if (progress.accepted() > 0 && replaying) {
            throw new CubeforestException(
                    Kind.CONFLICT,
                    "that generation has read %s, not %s; give that --topic. The store is unchanged."
                            .formatted(other, given));
        }
        if (progress.accepted() > 0 && !settings.acceptsGaps()) {
            throw new CubeforestException(
                    Kind.CONFLICT,
                    "the store has read %s, not %s. Give that --topic; or, if this one repeats none of its events, give both, or start once with --accept-gaps."
                            .formatted(other, given));
        }
    }

    private Optional<Topic> awaitTopic(String name, TopicClient kafka, StoreLease lease) {
        boolean readBefore = topicsRead(lease.store().progress()).contains(name);
        if (!readBefore && range.bounded()) {
            return Optional.of(kafka.require(name));
        }
        for (long attempts = 0; !stop.isRequested(); attempts++) {
            Optional<Topic> topic = kafka.find(name, lease::handOverIfRequested);
            if (topic.isPresent()) {
                return topic;
            }
            // A broker that has only just started may not know a topic for a moment.
            if (readBefore && attempts == MISSING_TOPIC_ATTEMPTS) {
                throw new CubeforestException(
                        Kind.CONFLICT,
                        "the store was read from the topic '%s', but Kafka at %s has none: it was deleted, or this is another cluster"
                                .formatted(name, clients.bootstrapServers()));
            }
            if (!readBefore && attempts == 0) {
                LOG.info("waiting for the topic '{}' to be created", name);
                health.awaitsTopic(name);
                signalReady();
            }
            stop.sleep(PAUSE, lease::isRequested);
            lease.handOverIfRequested();
        }
        return Optional.empty();
    }

    /** Commits the starting positions at once: only against them can a later start see that records have gone. */
    private ConsumerLoop.Run resume(PositionValidator validator, StoreWriter store) {
        List<Gap> gaps = validator.gaps();
        if (!gaps.isEmpty() && !(settings.acceptsGaps() && run == null)) {
            throw new CubeforestException(
                    Kind.CONFLICT,
                    "%s\n%s"
                            .formatted(
                                    describe(gaps),
                                    "The store is unchanged and still answers. "
                                            + (replaying
                                                    ? "The rebuild lacks those records; to go on, run it again with --accept-loss."
                                                    : "To keep its totals and go on with what the topic holds now, start once with --accept-gaps.")));
        }
        Progress next = validator.progress();
        if (!next.equals(store.progress())) {
            store.commit(next);
        }
        gaps.forEach(gap ->
                LOG.warn("accepted a gap in '{}', partition {}: {}", gap.topic(), gap.partition(), gap.reason()));
        if (run == null) {
            if (gaps.isEmpty()) {
                validator.warnOfMissingId();
            }
            Map<TopicPartition, Long> ends = range.bounded() && range.ends() == null ? validator.ends() : range.ends();
            run = new ConsumerLoop.Run(settings, ends, next.accepted(), scheduler, stop, health);
        }
        return run;
    }

    private static String describe(List<Gap> gaps) {
        return gaps.stream()
                .collect(Collectors.groupingBy(Gap::topic, TreeMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(topic -> "the topic '%s' no longer agrees with the store:\n%s"
                        .formatted(topic.getKey(), PositionValidator.describe(topic.getValue())))
                .collect(Collectors.joining("\n"));
    }

    private void writeDeadLetters(TopicClient kafka, List<DeadLetter> letters) {
        List<DeadLetter> fresh = filter.apply(letters);
        if (settings.writesDeadLetters() && !fresh.isEmpty()) {
            kafka.writeDeadLetters(fresh);
        }
        fresh.forEach(letter -> rejects.add(
                letter.record().topic(),
                letter.record().partition(),
                letter.record().offset(),
                letter.reason()));
    }

    private void committed(IngestListener.Commit commit) {
        health.recovered();
        logNewWarnings(commit.progress());
        listener.committed(commit);
    }

    private void logNewWarnings(Progress progress) {
        List<FieldNote> now = progress.warnings();
        now.stream()
                .filter(note -> !warned.contains(note))
                .forEach(note -> LOG.warn("{}", Escapes.printable(note.warning())));
        warned = now;
    }

    private void signalReady() {
        if (!ready) {
            ready = true;
            listener.ready();
        }
    }

    private Map<String, Object> consumerDefaults() {
        Map<String, Object> defaults = new HashMap<>();
        defaults.put("client.id", "cubeforest-ingest");
        defaults.put("max.poll.records", 10_000);
        defaults.put("max.partition.fetch.bytes", 4 << 20);
        defaults.put("fetch.max.bytes", 16 << 20);
        defaults.put("receive.buffer.bytes", -1);
        // A broker serves a connection's requests in turn, so an idle fetch delays all that comes behind it.
        defaults.put("fetch.max.wait.ms", 100);
        if (settings.group() != null) {
            defaults.put("group.id", settings.group());
        }
        return defaults;
    }
}
