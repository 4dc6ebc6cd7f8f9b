package io.cubeforest.service.engine;

import io.cubeforest.service.status.StatusProvider;
import io.cubeforest.service.tuning.TuningProvider;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Where the engine gets events from. It knows nothing else about stores. */
public abstract class ViewProvider implements AutoCloseable {
    private final Set<Runnable> listeners = ConcurrentHashMap.newKeySet();

    /** Tells, without blocking, whether a view that has reached these offsets is at hand. Fails if none can be read. */
    public abstract boolean covers(List<Offset> offsets);

    /** Returns the newest view, after waiting in the context until it has reached the offsets. Close it when done. */
    public abstract View covering(List<Offset> offsets, QueryContext context);

    /** Returns a view that seems to be at hand and is costly to open, or null if there is none such. Close it when done. */
    public @Nullable DeferredView deferred(List<Offset> offsets, QueryContext context) {
        return null;
    }

    /** Runs a listener, which must not block, after each new view. Returns what unsubscribes it. */
    public final Runnable onChange(Runnable listener) {
        listeners.add(listener);
        return () -> listeners.remove(listener);
    }

    /** Tells whether a view that is at hand can be opened and read without waiting for another process. */
    public boolean isLocal() {
        return true;
    }

    public abstract StatusProvider statusProvider();

    public abstract TuningProvider tuningProvider();

    @Override
    public abstract void close();

    protected final void notifyListeners() {
        listeners.forEach(Runnable::run);
    }

    /** Waits in the context for a condition, which is looked at again with each new view. */
    protected final void awaitChange(QueryContext context, BooleanSupplier condition, Supplier<String> awaited) {
        Runnable unsubscribe = onChange(context::wake);
        try {
            context.await(condition, awaited);
        } finally {
            unsubscribe.run();
        }
    }
}
