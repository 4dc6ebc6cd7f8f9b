package io.cubeforest.bench.btree;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.bench.workload.Total;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpineIndexTest {
    private final BufferPool pool = new BufferPool();
    private final PageFormat format = new PageFormat(new int[] {2, 1, 0});
    private final SpineIndex index = new SpineIndex(pool, format);

    /** A key as stored, with its node's distance from the root. */
    private record Stored(List<Integer> key, int depth, int subkeys) {}

    @ParameterizedTest
    @ValueSource(ints = {3, 30, 300})
    void eachSubkeyHasOneEffectiveLeafAtItsHighestAndRightmostKey(int values) {
        Random random = new Random(values);
        int root = pool.allocate();
        Map<List<Integer>, Total> expected = new HashMap<>();
        for (int i = 0; i < 8000; i++) {
            int[] key = {random.nextInt(values), random.nextInt(20), random.nextInt(900 / values)};
            long value = random.nextLong() >> 20;
            index.update(root, key, 0, (subkey, words, leaf) -> PageFormat.add(words, leaf, 1, value));
            for (int length = 1; length <= 3; length++) {
                expected.merge(Arrays.stream(key, 0, length).boxed().toList(), new Total(1, value), Total::plus);
            }
        }
        pool.flush();
        List<Stored> inOrder = new ArrayList<>();
        walk(root, 0, inOrder);
        Map<List<Integer>, Stored> places = new HashMap<>();
        Map<List<Integer>, Stored> held = new HashMap<>();
        for (Stored stored : inOrder) {
            for (int subkey = 0; subkey < 3; subkey++) {
                List<Integer> prefix = stored.key().subList(0, subkey + 1);
                places.merge(prefix, stored, (left, right) -> right.depth() <= left.depth() ? right : left);
                if ((stored.subkeys() >> subkey & 1) != 0) {
                    assertThat(held.put(prefix, stored)).isNull();
                }
            }
        }

        assertThat(inOrder).anyMatch(stored -> stored.depth() == 2);
        assertThat(held).isEqualTo(places);
        expected.forEach((prefix, total) -> {
            int[] key = prefix.stream().mapToInt(Integer::intValue).toArray();
            assertThat(PageFormat.total(index.find(root, key, key.length), 0)).isEqualTo(total);
        });
        assertThat(index.find(root, new int[] {0, 20}, 2)).isNull();
    }

    private void walk(int id, int depth, List<Stored> inOrder) {
        if (id == BufferPool.NONE) {
            return;
        }
        int[] page = pool.read(id).clone();
        for (int entry = PageFormat.FIRST; entry < PageFormat.end(page); entry = format.next(page, entry)) {
            int at = entry;
            walk(PageFormat.child(page, entry), depth + 1, inOrder);
            inOrder.add(new Stored(
                    IntStream.range(0, 3)
                            .mapToObj(attribute -> PageFormat.value(page, at, attribute))
                            .toList(),
                    depth,
                    PageFormat.subkeys(page, entry)));
        }
        walk(PageFormat.child(page, PageFormat.end(page)), depth + 1, inOrder);
    }
}
