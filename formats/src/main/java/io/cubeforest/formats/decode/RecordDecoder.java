package io.cubeforest.formats.decode;

import com.github.benmanes.caffeine.cache.Ticker;
import io.cubeforest.cube.Cube;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.EventBuilder;
import io.cubeforest.formats.event.EventSink;
import io.cubeforest.formats.event.FieldHistory;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.KafkaKey;
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.formats.source.ChangeShaper;
import io.cubeforest.formats.source.SourceCondition;
import io.cubeforest.store.Batch;
import io.cubeforest.store.BatchChanges;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/** Turns the records of topics into events of a cube. One thread uses it at a time. */
public final class RecordDecoder {
    /**
     * Where a record stands among the versions of its keys.
     *
     * @param partition numbers the partition over all of a store's topics
     * @param isLate whether later records of the partition have been read, as for a dead letter that is sent again
     * @param applies says whether a change is wanted, or throws
     */
    public record Order(int partition, long offset, boolean isLate, BiPredicate<RowChange, KafkaKey> applies) {
        private static final Order OF_ARRIVAL = new Order(BatchChanges.NO_PARTITION, 0, false, (change, key) -> true);
    }

    private final FieldHistory history;
    private final EventBuilder event;
    private final Function<String, EventReader> newReader;
    private final Map<String, EventReader> readers = new HashMap<>();
    private final Sink sink = new Sink();

    /** Where the events of a record wait if there are several, so that all count or none. */
    private Batch several;

    private String lastTopic = "";
    private @Nullable EventReader lastReader;
    private Batch target;
    private int events;
    private boolean staged;
    private Order order = Order.OF_ARRIVAL;
    private int eventsBeforeChange;

    /** @throws CubeforestException if the cube's {@code where} is not valid */
    public RecordDecoder(Cube cube, SchemaSources sources) {
        this(cube, sources, Ticker.systemTicker());
    }

    RecordDecoder(Cube cube, SchemaSources sources, Ticker ticker) {
        SourceCondition.requireValid(cube);
        ChangeShaper.requireValid(cube);
        this.history = new FieldHistory(Fields.of(cube));
        this.event = new EventBuilder(cube, history);
        this.newReader = topic -> new EventReader(cube, Fields.of(cube), topic, sources, history, ticker);
        this.several = new Batch(cube, Batch.CAPACITY_MAX);
        this.target = several;
    }

    /** Returns what the records so far have shown about the cube's fields. */
    public FieldHistory history() {
        return history;
    }

    /**
     * Adds a record's events to a batch that is not full. If it throws, the batch is as it was. A tombstone has no
     * value, and is for the caller to count.
     *
     * @return how many events the cube's {@code where} left out
     * @throws BadEventException if the record cannot be counted
     * @throws CubeforestException of kind UNAVAILABLE if the registry is down or refuses access; try the record again
     */
    public int decode(ConsumerRecord<byte[], byte[]> record, Batch batch) {
        return decode(record, batch, Order.OF_ARRIVAL);
    }

    /**
     * As above, for a store that takes changes. If its cube has a key, the record may be a tombstone.
     *
     * @throws UnappliedChangeException if the record is a change that the cube cannot follow
     */
    @SuppressWarnings("ReferenceEquality")
    public int decode(ConsumerRecord<byte[], byte[]> record, Batch batch, Order place) {
        // Storing a reference makes the garbage collector fence memory, even if it is the same.
        if (order != place || target != batch) {
            order = place;
            target = batch;
        }
        events = 0;
        staged = false;
        int leftOut;
        try {
            leftOut = reader(record.topic()).read(record, sink);
        } catch (RuntimeException e) {
            event.discard();
            history.recordRejected();
            throw e;
        }
        if (staged) {
            batch.addAll(several);
        }
        history.recordCounted(events);
        return leftOut;
    }

    /** Records come in long runs of one topic. */
    private EventReader reader(String topic) {
        if (lastReader == null || !topic.equals(lastTopic)) {
            lastReader = readers.computeIfAbsent(topic, newReader);
            lastTopic = topic;
        }
        return lastReader;
    }

    private final class Sink implements EventSink {
        @Override
        public FieldSink fields() {
            return event;
        }

        @Override
        public boolean beginChange(RowChange change, KafkaKey key, boolean isAlone) {
            eventsBeforeChange = events;
            if (!isAlone) {
                stage();
            }
            return order.applies().test(change, key);
        }

        @Override
        public void beginEvent(int eventsInRecord) {
            if (eventsInRecord > 1) {
                stage();
            }
            event.begin(current());
        }

        private void stage() {
            if (!staged) {
                if (several.cube() != target.cube()) {
                    several = new Batch(target.cube(), Batch.CAPACITY_MAX);
                }
                several.clear();
                staged = true;
            } else if (several.isFull()) {
                throw new BadEventException("the record's events are more than one batch can hold");
            }
        }

        private Batch current() {
            return staged ? several : target;
        }

        @Override
        public void endEvent() {
            event.add();
            events++;
        }

        @Override
        public void subtractEvent() {
            current().changes().subtract(1);
        }

        @Override
        public void endChange(RowChange change) {
            change.replace(current(), events - eventsBeforeChange, order.partition(), order.offset(), order.isLate());
        }
    }
}
