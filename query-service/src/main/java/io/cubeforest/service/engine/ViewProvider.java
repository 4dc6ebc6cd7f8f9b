package io.cubeforest.service.engine;

import io.cubeforest.service.status.StatusProvider;
import java.util.List;

/** Where the engine gets events from. It knows nothing else about stores. */
public interface ViewProvider extends AutoCloseable {
    /** Tells, without blocking, whether a view that has reached these offsets is at hand. Fails if none can be read. */
    boolean covers(List<Offset> offsets);

    /** Returns the newest view, after waiting in the context until it has reached the offsets. Close it when done. */
    View covering(List<Offset> offsets, QueryContext context);

    /** Runs a listener, which must not block, after each new view. Returns what unsubscribes it. */
    Runnable onChange(Runnable listener);

    /** Tells whether a view that is at hand can be opened and read without waiting for another process. */
    default boolean isLocal() {
        return true;
    }

    StatusProvider statusProvider();

    @Override
    void close();
}
