package io.cubeforest.bench.btree;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BufferPoolTest {
    @Test
    void countsMissesAndWritesBackTheLeastRecentlyUsedPage() {
        BufferPool pool = new BufferPool();
        int[] pages = IntStream.range(0, 31).map(i -> pool.allocate()).toArray();
        for (int i = 0; i < 30; i++) {
            pool.write(pages[i])[0] = 100 + i;
        }
        assertThat(pool.read(pages[0])).hasSize(256).startsWith(100);
        assertThat(pool.transfers()).isZero();

        pool.write(pages[30])[0] = 130;
        assertThat(pool.read(pages[0])).startsWith(100);
        assertThat(pool.transfers()).as("the second page was written").isEqualTo(1);

        assertThat(pool.read(pages[1])).startsWith(101);
        assertThat(pool.transfers()).as("it was read in place of the third").isEqualTo(3);

        pool.flush();
        assertThat(pool.transfers()).as("all but the clean one were written").isEqualTo(32);
    }
}
