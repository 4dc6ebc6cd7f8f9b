package io.cubeforest.bench.btree;

import static io.cubeforest.bench.btree.PageFormat.FIRST;
import static io.cubeforest.bench.btree.PageFormat.RIGHTMOST;
import static io.cubeforest.bench.btree.PageFormat.USED;

import io.cubeforest.bench.btree.PageFormat.Loose;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The B-trees that instantiate one spine (§6.1), each known by its root page, which never changes. A key is the
 * spine's attributes end to end.
 *
 * <p>A subkey's effective leaf lies in the highest node that has a key with that prefix, at the rightmost such key.
 * Every descent for a key with that prefix passes it.
 */
final class SpineIndex {
    private static final int HEIGHT_MAX = 32;

    private final BufferPool pool;
    private final PageFormat format;
    private final int[] pathPages = new int[HEIGHT_MAX];
    private final int[] pathEntries = new int[HEIGHT_MAX];
    private final int[] pathPrevious = new int[HEIGHT_MAX];
    private final int[] overfull = new int[2 * BufferPool.PAGE_WORDS];

    /** Changes the effective leaf at an offset of an array. It must not read or write pages. */
    interface LeafUpdate {
        void apply(int subkey, int[] words, int leaf);
    }

    SpineIndex(BufferPool pool, PageFormat format) {
        this.pool = pool;
        this.format = format;
    }

    /** Returns a copy of the effective leaf for the first {@code length} values of a key, if they occur. */
    int @Nullable [] find(int root, int[] key, int length) {
        int id = root;
        while (id != BufferPool.NONE) {
            int[] page = pool.read(id);
            int entry = FIRST;
            for (; entry < PageFormat.end(page); entry = format.next(page, entry)) {
                int shared = PageFormat.shared(page, entry, key, length);
                if (shared == length && (PageFormat.subkeys(page, entry) >> (length - 1) & 1) != 0) {
                    int leaf = format.leaf(page, entry, length - 1);
                    return Arrays.copyOfRange(page, leaf, leaf + format.leafWords(length - 1));
                }
                if (shared < length && PageFormat.value(page, entry, shared) > key[shared]) {
                    break;
                }
            }
            id = PageFormat.child(page, entry);
        }
        return null;
    }

    /** Descends once, inserting the key if it is new, and updates its effective leaves from {@code firstDue} on. */
    void update(int root, int[] key, int firstDue, LeafUpdate update) {
        int found = 0;
        int height = 0;
        int id = root;
        while (id != BufferPool.NONE) {
            pathPages[height] = id;
            found = scan(height, key, found, firstDue, update);
            if (found == key.length) {
                return;
            }
            id = PageFormat.child(pool.read(id), pathEntries[height++]);
        }
        Loose entry = format.new Loose(key, 0);
        for (int subkey = found; subkey < key.length; subkey++) {
            int[] leaf = entry.addLeaf(subkey);
            if (subkey >= firstDue) {
                update.apply(subkey, leaf, 0);
            }
        }
        insert(height - 1, entry);
    }

    /** Notes the key's place in a node on the path, and returns how many of its subkeys have been found so far. */
    private int scan(int height, int[] key, int foundAbove, int firstDue, LeafUpdate update) {
        int[] page = pool.read(pathPages[height]);
        int found = PageFormat.below(foundAbove);
        pathEntries[height] = FIRST;
        pathPrevious[height] = -1;
        for (int entry = FIRST; entry < PageFormat.end(page); entry = format.next(page, entry)) {
            int shared = PageFormat.shared(page, entry, key, key.length);
            int here = PageFormat.subkeys(page, entry) & PageFormat.below(shared);
            found |= here;
            for (int due = here & ~PageFormat.below(firstDue); due != 0; due &= due - 1) {
                int subkey = Integer.numberOfTrailingZeros(due);
                update.apply(subkey, pool.write(pathPages[height]), format.leaf(page, entry, subkey));
            }
            if (shared < key.length && PageFormat.value(page, entry, shared) < key[shared]) {
                pathPrevious[height] = entry;
                pathEntries[height] = format.next(page, entry);
            } else if ((PageFormat.below(shared) & ~found) == 0) {
                break;
            }
        }
        return Integer.bitCount(found);
    }

    private void insert(int height, Loose entry) {
        int[] page = pool.write(pathPages[height]);
        int at = pathEntries[height];
        if (pathPrevious[height] >= 0) {
            // The new key is now the rightmost with the subkeys that it shares with its left neighbour.
            at -= format.migrate(page, pathPrevious[height], entry);
        }
        if (PageFormat.end(page) + entry.words() <= page.length) {
            format.insert(page, at, entry);
        } else {
            System.arraycopy(page, 0, overfull, 0, page.length);
            format.insert(overfull, at, entry);
            split(height, page);
        }
    }

    /** Sends the middle key up, with the effective leaves of all its subkeys that were in this node. */
    private void split(int height, int[] page) {
        int middle = FIRST;
        while (format.next(overfull, middle) <= FIRST + overfull[USED] / 2) {
            middle = format.next(overfull, middle);
        }
        Loose separator = format.new Loose(overfull, middle + 1);
        for (int entry = middle; entry < PageFormat.end(overfull); entry = format.next(overfull, entry)) {
            format.migrate(overfull, entry, separator);
        }
        separator.child = pool.allocate();
        PageFormat.fill(pool.write(separator.child), overfull, FIRST, middle);
        int right = height == 0 ? pool.allocate() : pathPages[height];
        PageFormat.fill(pool.write(right), overfull, format.next(overfull, middle), PageFormat.end(overfull));
        if (height == 0) {
            page[USED] = 0;
            page[RIGHTMOST] = right;
            format.insert(page, FIRST, separator);
        } else {
            insert(height - 1, separator);
        }
    }
}
