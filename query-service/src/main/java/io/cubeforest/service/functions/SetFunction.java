package io.cubeforest.service.functions;

import io.cubeforest.service.types.Session;
import java.util.Collections;
import java.util.Iterator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A function that gives rows of one column, such as {@code generate_series}. */
public record SetFunction(Signature signature, Body body) implements Routine {
    @FunctionalInterface
    public interface Body {
        Stream<?> apply(Arguments arguments);
    }

    /** Returns the values, which are made as they are read, so the caller bounds them. A null argument gives none. */
    public Iterator<?> call(Session session, @Nullable Object... values) {
        Arguments arguments = new Arguments(signature, session, values);
        return arguments.hasNull()
                ? Collections.emptyIterator()
                : body.apply(arguments).iterator();
    }

    @Override
    public SetFunction with(Signature other) {
        return new SetFunction(other, body);
    }
}
