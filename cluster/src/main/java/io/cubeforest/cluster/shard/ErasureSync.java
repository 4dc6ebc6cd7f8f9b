package io.cubeforest.cluster.shard;

import io.cubeforest.cluster.metadata.ErasureNotice;
import io.cubeforest.cluster.metadata.NodeReport;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.consumer.Ingest;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.consumer.IngestSettings;
import io.cubeforest.internal.text.Escapes;
import io.cubeforest.progress.Erasure;
import io.cubeforest.progress.Position;
import io.cubeforest.store.Erase;
import io.cubeforest.store.ErasureFilter;
import io.cubeforest.store.StoreStatus;
import io.cubeforest.store.StoreWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Announces the erasures that were made or proposed on a node, and makes those of other replicas of the same partitions
 * here. A thread of its own does both every second, since an erasure takes as long as a rebuild from the store.
 */
final class ErasureSync implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ErasureSync.class);
    private static final Duration INTERVAL = Duration.ofSeconds(1);

    /** What failed may be a copy that filled the disk. */
    private static final Duration RETRY_DELAY = Duration.ofSeconds(30);

    private static final int BATCH_SIZE = 100_000;

    private final NodeContext node;
    private final ScheduledThreadPoolExecutor thread =
            new ScheduledThreadPoolExecutor(1, task -> new Thread(task, "erasures"));
    private final Map<Integer, String> details = new ConcurrentHashMap<>();
    private final Set<UUID> warned = ConcurrentHashMap.newKeySet();
    private long failedAtNanos = System.nanoTime() - RETRY_DELAY.toNanos();
    private volatile @Nullable Ingest rereading;
    private volatile boolean closed;

    ErasureSync(NodeContext node) {
        this.node = node;
    }

    void start() {
        var unused = thread.scheduleWithFixedDelay(this::syncAll, 0, INTERVAL.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Says that a shard's replica still has erased events, and why, if it has. */
    Optional<String> detail(int shard) {
        return Optional.ofNullable(details.get(shard));
    }

    /** Returns a store's erasures that no other node knows of yet. */
    List<Erasure> unannounced(Path store) {
        Set<UUID> known = node.metadataLog().erasures().stream()
                .map(notice -> notice.erasure().id())
                .collect(Collectors.toSet());
        return StoreStatus.erasures(store).stream()
                .filter(erasure -> !erasure.hashes().isEmpty() && !known.contains(erasure.id()))
                .toList();
    }

    void announceAll() {
        for (Replica replica : node.directory().replicas()) {
            List<Erasure> erasures = List.of();
            try {
                erasures = unannounced(replica.directory());
            } catch (CubeforestException e) {
                LOG.debug("a replica that cannot be read is reported by its shard", e);
            }
            erasures.forEach(this::announce);
        }
    }

    private void announce(Erasure erasure) {
        node.metadataLog().announce(new ErasureNotice(node.group(), erasure));
    }

    /** Makes the announced erasures that a store lacks. */
    void adopt(Path store, Shard shard) {
        if (missing(store).isEmpty()) {
            return;
        }
        synchronized (this) {
            List<Erasure> missing = missing(store);
            if (!missing.isEmpty()) {
                details.put(shard.number(), "is erasing what another copy has erased");
                try {
                    Erase.adopt(store, missing, (writer, ends) -> reread(shard, writer, ends), (read, all) -> {
                        if (closed) {
                            throw stopping();
                        }
                    });
                } finally {
                    details.remove(shard.number());
                }
                LOG.info("{}: erased what other copies have erased", shard);
            }
        }
    }

    private void syncAll() {
        if (System.nanoTime() - failedAtNanos < RETRY_DELAY.toNanos()) {
            return;
        }
        try {
            node.directory().takeProposedErasures(this::announce);
            announceAll();
            node.directory().replicas().forEach(this::adoptOrReport);
        } catch (RuntimeException e) {
            failed("the group has yet to hear of an erasure", e);
        }
    }

    private void adoptOrReport(Replica replica) {
        try {
            details.remove(replica.shard().number());
            adopt(replica.directory(), replica.shard());
        } catch (RuntimeException e) {
            if (Files.exists(replica.directory())) {
                details.put(replica.shard().number(), NodeReport.ERASURE_FAILED + e.getMessage());
                failed(replica.shard() + " has yet to erase what another copy has", e);
            }
        }
    }

    private void failed(String what, RuntimeException cause) {
        failedAtNanos = System.nanoTime();
        if (!closed) {
            LOG.warn("{}: {}", what, cause.getMessage());
        }
    }

    private List<Erasure> missing(Path store) {
        List<ErasureNotice> notices = new ArrayList<>(node.metadataLog().erasures());
        if (notices.isEmpty()) {
            return List.of();
        }
        Set<UUID> made = StoreStatus.erasures(store).stream().map(Erasure::id).collect(Collectors.toSet());
        List<Position> positions = StoreStatus.progress(store).positions();
        notices.removeIf(notice -> made.contains(notice.erasure().id())
                || positions.stream()
                        .allMatch(at -> notice.erasure().end(at.topic(), at.topicId(), at.partition()) == 0)
                || isForOtherCube(notice, store));
        return notices.stream().map(ErasureNotice::erasure).toList();
    }

    /** Another group's cube may have other columns, and its erasure must not stop this group. */
    private boolean isForOtherCube(ErasureNotice notice, Path store) {
        Erasure erasure = notice.erasure();
        if (notice.group().equals(node.group())
                || new ErasureFilter(ReplicaSummary.of(store).cube(), List.of(erasure)).recognizesAll()) {
            return false;
        }
        if (warned.add(erasure.id())) {
            LOG.warn(
                    "the group '{}' has erased events by {}, which this group's cube lacks, so they stay here",
                    Escapes.printable(notice.group()),
                    erasure.columnNames());
        }
        return true;
    }

    /** What the topic has lost meanwhile is logged as a gap, and its matching events stay erased. */
    private void reread(Shard shard, StoreWriter writer, List<Position> ends) {
        Map<TopicPartition, Long> offsets = new HashMap<>();
        ends.forEach(end -> offsets.put(new TopicPartition(end.topic(), end.partition()), end.nextOffset()));
        IngestSettings replay = IngestSettings.replay(BATCH_SIZE);
        Ingest ingest = new Ingest(
                node.clients(),
                shard.range(node.topicSet().names()).until(offsets),
                new Ingest.Sink(() -> writer, node.settings().decoder()),
                new IngestSettings(null, replay.batching(), replay.errorPolicy(), true, false),
                new IngestListener() {});
        rereading = ingest;
        if (closed || !ingest.replay(letters -> letters)) {
            throw stopping();
        }
    }

    private static CubeforestException stopping() {
        return new CubeforestException(CubeforestException.Kind.CANCELLED, "it was stopped");
    }

    /** Waits for a run to notice. Its thread is never interrupted, as that would close the store's files. */
    @Override
    public void close() {
        closed = true;
        Ingest running = rereading;
        if (running != null) {
            running.stop();
        }
        CompletableFuture.runAsync(() -> {}, thread).join();
        thread.shutdown();
    }
}
