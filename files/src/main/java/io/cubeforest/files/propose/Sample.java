package io.cubeforest.files.propose;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Source;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.ReadOptions;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.value.DecimalMark;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The records of some files or of a topic that a cube is proposed from. They can be read any number of times. */
public interface Sample {
    /** Takes the events of a sample, in their order. */
    interface Visitor {
        /** Takes an event's values, by field, in an array that is reused. */
        void event(long line, @Nullable Object[] values);

        /** Learns why a record cannot be read. */
        default void fault(String reason) {}

        /** Ends the events that are written in one way, with what all their columns prove of the decimal mark. */
        default void endFile(Supplier<Set<DecimalMark>> marks) {}
    }

    /** Returns what messages call the files or the topic. */
    String name();

    /** Returns the fields with single values, named as {@link Outline} says. One that some input lacks is optional. */
    List<Field> fields();

    /** Gives a visitor the events that a source makes of the records. */
    void scan(Source source, Fields fields, Visitor visitor);

    /** Returns what shows that later records change or remove earlier ones, if anything does. */
    Optional<Changes> changes();

    /** Returns roughly what part of the whole input this is. It is 1 only if it is all. */
    double share();

    /** Says which of the input's records these are, such as "from 33 places in". */
    String extent();

    /** Tells whether the records come one by one, so that none can be read in the light of another. */
    boolean isTopic();

    /** Returns what the user has settled about how values are written. */
    ReadOptions options();

    /** Reads the records as events of a cube, and adds to {@code badRows} those that it cannot count. */
    void tryCube(Cube cube, BadRows badRows);
}
