package io.cubeforest.internal.change;

import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.parallel.ParallelRunner;
import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.KeyIndex;
import io.cubeforest.internal.segment.RowIndex;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SortedRecords;
import io.cubeforest.internal.segment.StoredEvents;
import io.cubeforest.internal.segment.Tag;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;

/** Finds the stored events and tombstones of a batch's keys that have not been removed. Threads share the stripes. */
final class KeyLookup {
    private final Forest forest;
    private final EventLayout layout;
    private final KeyGroups keys;

    /** A stored event, by its row in its segment. */
    record Match(int key, StoredEvents events, long row, long sequence, int partition, long offset) {}

    private record Stripe(StoredEvents events, int number, List<Match> matches) {}

    KeyLookup(Forest forest, KeyGroups keys) {
        this.forest = forest;
        this.layout = forest.eventLayout();
        this.keys = keys;
    }

    /** Returns the events of some keys, in the order in which they are stored. */
    List<Match> events(IntPredicate wanted) throws IOException {
        int[] chosen = new int[keys.size()];
        long[] highs = new long[chosen.length];
        int count = 0;
        for (int key = 0; key < chosen.length; key++) {
            if (wanted.test(key)) {
                chosen[count] = key;
                highs[count++] = keys.highs[key];
            }
        }
        int[] sought = Arrays.copyOf(chosen, count);
        KeyIndex.Sought hashes = new KeyIndex.Sought(Arrays.copyOf(highs, count));
        List<Stripe> stripes = new ArrayList<>();
        for (Segment segment : forest.segments()) {
            for (int number = 0; number < segment.storedEvents().stripes() && sought.length > 0; number++) {
                stripes.add(new Stripe(segment.storedEvents(), number, new ArrayList<>()));
            }
        }
        List<CheckedFile> files = forest.segments().stream().map(Segment::file).toList();
        ParallelRunner.of(ForkJoinPool.commonPool(), sought.length).share(stripes, (worker, stripe) -> {
            search(stripe, sought, hashes);
            CheckedFile.confirmReads(files); // A fault is known only to the thread that met it.
        });
        List<Match> matches = new ArrayList<>();
        stripes.forEach(stripe -> matches.addAll(stripe.matches));
        return matches;
    }

    private void search(Stripe stripe, int[] sought, KeyIndex.Sought hashes) {
        LongStream.Builder found = LongStream.builder();
        stripe.events.keyIndex(stripe.number).find(hashes, (key, row) -> found.add((long) row << 32 | sought[key]));
        long[] candidates = found.build().sorted().toArray();
        // Other stripes have candidates too, so the keys tell better than these how many tests will come.
        LongPredicate removed =
                forest.removed().test(candidates.length == 0 ? 0 : Math.max(candidates.length, sought.length / 4));
        EventCursor block = new EventCursor();
        int[] rows = new int[Math.min(candidates.length, EventLayout.BLOCK_ROWS)];
        long[][] tags = new long[Tag.ALL.size()][rows.length];
        for (int from = 0, count; from < candidates.length; from += count) {
            // A column at a time, so that the cache misses of a block's rows overlap.
            long number = candidates[from] >>> (32 + EventLayout.BLOCK_BITS);
            for (count = 0; count < rows.length && from + count < candidates.length; count++) {
                int row = (int) (candidates[from + count] >>> 32) & (EventLayout.BLOCK_ROWS - 1);
                if (candidates[from + count] >>> (32 + EventLayout.BLOCK_BITS) != number
                        || (count > 0 && row == rows[count - 1])) {
                    break;
                }
                rows[count] = row;
            }
            long firstRow = ((long) stripe.number << RowIndex.STRIPE_BITS) + (number << EventLayout.BLOCK_BITS);
            block.open(stripe.events, (int) (firstRow >>> EventLayout.BLOCK_BITS));
            for (Tag tag : Tag.ALL.subList(Tag.KEY_LOW.position(), Tag.ALL.size())) {
                block.read(layout.tag(tag), rows, count, tags[tag.position()]);
            }
            for (int i = 0; i < count; i++) {
                int key = (int) candidates[from + i];
                if (tags[Tag.KEY_LOW.position()][i] == keys.lows[key]
                        && !removed.test(tags[Tag.SEQUENCE.position()][i])) {
                    stripe.matches.add(new Match(
                            key,
                            stripe.events,
                            firstRow + rows[i],
                            tags[Tag.SEQUENCE.position()][i],
                            (int) tags[Tag.PARTITION.position()][i],
                            tags[Tag.OFFSET.position()][i]));
                }
            }
        }
    }

    boolean hasTombstones() {
        return forest.segments().stream()
                .anyMatch(segment -> segment.changes().tombstones().size() > 0);
    }

    /** Returns at most so many tombstones of a key, as arrays of {@link Tag}s. */
    List<long[]> tombstones(int key, int max) {
        List<long[]> found = new ArrayList<>();
        for (Segment segment : forest.segments()) {
            SortedRecords list = segment.changes().tombstones();
            for (long i = list.lowerBound(keys.highs[key]);
                    found.size() < max && i < list.size() && list.get(i, 0) == keys.highs[key];
                    i++) {
                long[] tombstone = list.read(i);
                if (tombstone[Tag.KEY_LOW.position()] == keys.lows[key]
                        && !forest.removed().test(1).test(tombstone[Tag.SEQUENCE.position()])) {
                    found.add(tombstone);
                }
            }
        }
        return found;
    }
}
