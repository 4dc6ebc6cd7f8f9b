package io.cubeforest.service.postgres;

import io.cubeforest.sql.SqlState;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** A session's prepared statements, or its portals, by name. The one without a name is replaced by the next. */
final class Registry<T extends Registry.Entry> {
    private static final int BYTES_MAX = 4 << 20;

    interface Entry {
        /** Returns the size of what the client sent for it. */
        int bytes();

        default void close() {}
    }

    private final Semaphore sharedBytes;
    private final String noun;
    private final int countMax;
    private final SqlState missing;
    private final SqlState duplicate;
    private final Map<String, T> entries = new HashMap<>();
    private int bytes;

    /** All registries of a server draw on {@code sharedBytes}. */
    Registry(Semaphore sharedBytes, String noun, int countMax, SqlState missing, SqlState duplicate) {
        this.sharedBytes = sharedBytes;
        this.noun = noun;
        this.countMax = countMax;
        this.missing = missing;
        this.duplicate = duplicate;
    }

    void add(String name, T entry) {
        if (name.isEmpty()) {
            remove(name);
        } else if (entries.containsKey(name)) {
            throw duplicate.error(noun + " \"" + name + "\" already exists");
        } else if (entries.size() >= countMax || bytes + entry.bytes() > BYTES_MAX) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "a session is limited to %,d %ss, of %d MiB together; close some"
                            .formatted(countMax, noun, BYTES_MAX >> 20));
        } else if (!sharedBytes.tryAcquire(entry.bytes())) {
            throw SqlState.OUT_OF_MEMORY.error(
                    "the server has no room for more " + noun + "s; close some, or give it more heap");
        }
        entries.put(name, entry);
        bytes += entry.bytes();
    }

    @Nullable
    T find(String name) {
        return entries.get(name);
    }

    T get(String name) {
        T entry = entries.get(name);
        if (entry == null) {
            throw missing.error(noun + " \"" + name + "\" does not exist");
        }
        return entry;
    }

    Set<String> names() {
        return Set.copyOf(entries.keySet());
    }

    void remove(String name) {
        T entry = entries.remove(name);
        if (entry != null) {
            bytes -= entry.bytes();
            sharedBytes.release(name.isEmpty() ? 0 : entry.bytes());
            entry.close();
        }
    }

    void removeIf(BiPredicate<String, T> condition) {
        for (String name : List.copyOf(entries.keySet())) {
            if (condition.test(name, get(name))) {
                remove(name);
            }
        }
    }

    void clear() {
        removeIf((name, entry) -> true);
    }
}
