package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.client.Answer;
import io.cubeforest.client.CubeforestClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Feeds a topic steadily while it queries a server, and checks every answer against the offsets that it reports. That
 * is possible because each record follows from its partition and offset.
 */
final class Witness implements AutoCloseable {
    static final int PARTITIONS = 3;

    private static final int SHOPS = 7;
    private static final int BAD_EVERY = 500;
    private static final Pattern ADDRESS = Pattern.compile("gRPC on (\\S+:\\d+)");
    private static final List<String> GROUPINGS = List.of("shop", "day", "month");

    private final SalesFeed feed;
    private final CubeforestClient client;
    private final ScheduledExecutorService threads = Executors.newScheduledThreadPool(2);
    private final List<Future<?>> tasks = new ArrayList<>();
    private final AtomicLong sent = new AtomicLong();
    private final AtomicLong answers = new AtomicLong();
    private final long[] seen = new long[PARTITIONS];
    private final Map<String, Map<String, List<Long>>> expected = new TreeMap<>();
    private volatile boolean feeding = true;
    private long snapshot;

    Witness(SalesFeed feed, String readyLine) {
        Matcher address = ADDRESS.matcher(readyLine);
        assertThat(address.find()).isTrue();
        this.feed = feed;
        this.client = CubeforestClient.connect(address.group(1));
        GROUPINGS.forEach(level -> expected.put(level, new TreeMap<>()));
    }

    /** Sends this many more records to each partition. */
    void send(int each) {
        synchronized (sent) {
            List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
            for (long offset = sent.get(); feeding && offset < sent.get() + each; offset++) {
                for (int partition = 0; partition < PARTITIONS; partition++) {
                    String value = isBad(offset) ? "{" : SalesFeed.json(shop(offset), amount(partition, offset));
                    records.add(new ProducerRecord<>(feed.topic(), partition, null, value.getBytes(UTF_8)));
                }
            }
            try {
                KafkaFixture.shared().send(records);
            } catch (Exception e) {
                throw new AssertionError(e);
            }
            sent.addAndGet(records.size() / PARTITIONS);
        }
    }

    /** Starts feeding and querying. The store must be there by now. */
    void start(int recordsEach, Duration feedEvery, Duration queryEvery) {
        tasks.add(threads.scheduleWithFixedDelay(
                () -> send(recordsEach), 0, feedEvery.toMillis(), TimeUnit.MILLISECONDS));
        tasks.add(threads.scheduleWithFixedDelay(this::query, 0, queryEvery.toMillis(), TimeUnit.MILLISECONDS));
    }

    /** Throws what the feed or a query has failed with. */
    void check() throws Exception {
        for (Future<?> task : tasks) {
            if (task.isDone()) {
                task.get();
            }
        }
    }

    /** Waits until an answer covers all that has been sent so far. */
    void awaitAnswer() {
        long wanted = sent.get();
        SalesFeed.eventually(() -> {
            check();
            return hasSeen(wanted);
        });
    }

    /** Ends the feed, and waits until all groupings have been checked against all of it. */
    void finish() {
        synchronized (sent) {
            feeding = false;
        }
        awaitAnswer();
        GROUPINGS.forEach(level -> query());
        assertThat(feed.progress().rejected()).isEqualTo(badRecords());
        assertThat(feed.progress().accepted()).isEqualTo(records() - badRecords());
    }

    long records() {
        return sent.get() * PARTITIONS;
    }

    long badRecords() {
        return sent.get() / BAD_EVERY * PARTITIONS;
    }

    long answers() {
        return answers.get();
    }

    private synchronized boolean hasSeen(long offset) {
        return Arrays.stream(seen).allMatch(next -> next >= offset);
    }

    private synchronized void query() {
        String level = GROUPINGS.get((int) (answers.getAndIncrement() % GROUPINGS.size()));
        Answer answer = client.query("SELECT %1$s, COUNT(*), SUM(amount) FROM sales GROUP BY %1$s".formatted(level));
        assertThat(answer.snapshot().getId()).as("the snapshot").isGreaterThanOrEqualTo(snapshot);
        snapshot = answer.snapshot().getId();
        answer.snapshot().getOffsetsList().forEach(offset -> {
            int partition = offset.getPartition();
            assertThat(offset.getNextOffset()).as("an offset").isGreaterThanOrEqualTo(seen[partition]);
            while (seen[partition] < offset.getNextOffset()) {
                expect(partition, seen[partition]++);
            }
        });
        Map<String, List<Long>> actual = new TreeMap<>();
        answer.rows()
                .forEach(row -> actual.put(
                        String.valueOf(row.get(0)),
                        List.of(((Number) row.get(1)).longValue(), ((Number) row.get(2)).longValue())));
        assertThat(actual)
                .as("the totals by %s in snapshot %d", level, snapshot)
                .isEqualTo(expected.get(level));
    }

    private void expect(int partition, long offset) {
        if (!isBad(offset)) {
            long amount = amount(partition, offset);
            Map.of("shop", shop(offset), "day", "2024-03-%02d".formatted(1 + amount % 28), "month", "2024-03")
                    .forEach((level, member) -> expected.get(level)
                            .merge(member, List.of(1L, amount), (a, b) -> List.of(a.get(0) + 1, a.get(1) + amount)));
        }
    }

    private static boolean isBad(long offset) {
        return offset % BAD_EVERY == BAD_EVERY - 1;
    }

    private static String shop(long offset) {
        return "shop-" + offset % SHOPS;
    }

    private static long amount(int partition, long offset) {
        return (offset * 7919 + partition * 104_729L) % 9973;
    }

    @Override
    public void close() {
        threads.shutdownNow();
        client.close();
    }
}
