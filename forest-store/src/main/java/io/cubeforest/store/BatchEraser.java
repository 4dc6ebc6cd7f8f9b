package io.cubeforest.store;

import io.cubeforest.cube.Cube;
import io.cubeforest.progress.Erasure;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes erased events out of a writer's batches: those that are marked, and those that its cube can never take again. */
final class BatchEraser {
    private final List<Erasure> erasures;
    private final ErasureFilter filter;
    private final boolean permanent;
    private final boolean subtractsEvents;
    private @Nullable ErasureFilter only;

    BatchEraser(Cube cube, List<Erasure> erasures) {
        this.erasures = List.copyOf(erasures);
        this.permanent = Erase.isPermanent(cube);
        this.subtractsEvents = !permanent && Erase.subtracts(cube);
        this.filter = new ErasureFilter(cube, Erase.subtracts(cube) ? erasures : List.of());
    }

    List<Erasure> erasures() {
        return erasures;
    }

    /** Lets only the events that match through from now on, since the store has all others already. */
    void keepOnly(ErasureFilter wanted) {
        only = wanted;
    }

    /** Returns the batch itself, or a copy if anything has to change. */
    Batch apply(Batch batch) {
        filter.refuseUnrecognizable(erasure -> permanent);
        BitSet dropped = (BitSet) batch.rows().requested().erased().clone();
        BitSet optional = new BitSet();
        if (permanent) {
            dropped.or(filter.matches(batch));
        } else if (subtractsEvents && !batch.rows().requested().subtracted().isEmpty()) {
            optional = filter.matches(batch);
            optional.and(batch.rows().requested().subtracted());
        }
        if (only != null) {
            BitSet others = only.matches(batch);
            others.flip(0, batch.size());
            dropped.or(others);
        }
        if (dropped.isEmpty() && optional.isEmpty()) {
            return batch;
        }
        Batch rest = new Batch(batch.cube(), Batch.CAPACITY_MAX);
        rest.rows().copyWithout(batch.rows(), dropped, optional);
        return rest;
    }
}
