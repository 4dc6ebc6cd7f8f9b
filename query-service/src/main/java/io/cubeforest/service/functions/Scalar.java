package io.cubeforest.service.functions;

import io.cubeforest.service.types.Bounds;
import io.cubeforest.service.types.Session;
import org.jspecify.annotations.Nullable;

/**
 * An operator, function or cast that gives one value.
 *
 * @param strict whether any null argument makes the result null, without a call of the body
 * @param stable whether the result depends on the session too, and so holds for one statement only
 */
public record Scalar(Signature signature, boolean strict, boolean stable, Body body) implements Routine {
    @FunctionalInterface
    public interface Body {
        @Nullable
        Object apply(Arguments arguments);
    }

    /** Takes one value of each parameter's type. */
    public @Nullable Object call(Session session, @Nullable Object... values) {
        Arguments arguments = new Arguments(signature, session, values);
        return strict && arguments.hasNull() ? null : Bounds.checked(signature.result(), () -> body.apply(arguments));
    }

    @Override
    public Scalar with(Signature other) {
        return new Scalar(other, strict, stable, body);
    }
}
