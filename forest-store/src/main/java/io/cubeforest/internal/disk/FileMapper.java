package io.cubeforest.internal.disk;

import java.io.IOException;
import java.lang.ref.Cleaner;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.channels.FileChannel.MapMode;
import java.util.ArrayList;
import java.util.List;

/**
 * Maps parts of a file for reading, and unmaps them together: on request, or else once it is garbage. It goes through
 * reflection, since Java 17 has no public way to unmap.
 */
interface FileMapper {
    ByteBuffer map(FileChannel channel, long offset, int length) throws IOException;

    void unmapAll();

    /** Java 24 is the first to warn about {@code Unsafe}, and has arenas in its place. */
    static FileMapper create() {
        return Runtime.version().feature() >= 24 ? new ArenaMapper() : new UnsafeMapper();
    }

    /** Maps into a {@code java.lang.foreign.Arena}. */
    final class ArenaMapper implements FileMapper {
        private static final Cleaner CLEANER = Cleaner.create();

        private final Class<?> arenaType;
        private final Object arena;
        private final Cleaner.Cleanable closer;

        private ArenaMapper() {
            try {
                arenaType = Class.forName("java.lang.foreign.Arena");
                arena = arenaType.getMethod("ofShared").invoke(null);
            } catch (ReflectiveOperationException e) {
                throw new LinkageError("this Java has no shared arenas", e);
            }
            AutoCloseable shared = (AutoCloseable) arena;
            closer = CLEANER.register(this, () -> close(shared));
        }

        @Override
        public ByteBuffer map(FileChannel channel, long offset, int length) throws IOException {
            try {
                var map = FileChannel.class.getMethod("map", MapMode.class, long.class, long.class, arenaType);
                Object segment = map.invoke(channel, MapMode.READ_ONLY, offset, (long) length, arena);
                return (ByteBuffer)
                        map.getReturnType().getMethod("asByteBuffer").invoke(segment);
            } catch (InvocationTargetException e) {
                throw e.getCause() instanceof IOException cause ? cause : new IOException(e.getCause());
            } catch (ReflectiveOperationException e) {
                throw new LinkageError("this Java cannot map into an arena", e);
            }
        }

        @Override
        public void unmapAll() {
            closer.clean();
        }

        private static void close(AutoCloseable arena) {
            try {
                arena.close();
            } catch (Exception e) {
                throw new IllegalStateException("cannot unmap a file", e);
            }
        }
    }

    /** Maps plain buffers, which {@code sun.misc.Unsafe} can unmap. */
    final class UnsafeMapper implements FileMapper {
        private final List<ByteBuffer> buffers = new ArrayList<>();

        private UnsafeMapper() {}

        @Override
        public ByteBuffer map(FileChannel channel, long offset, int length) throws IOException {
            ByteBuffer buffer = channel.map(MapMode.READ_ONLY, offset, length);
            buffers.add(buffer);
            return buffer;
        }

        @Override
        public void unmapAll() {
            try {
                Class<?> unsafe = Class.forName("sun.misc.Unsafe");
                Field instance = unsafe.getDeclaredField("theUnsafe");
                instance.setAccessible(true);
                for (ByteBuffer buffer : buffers) {
                    unsafe.getMethod("invokeCleaner", ByteBuffer.class).invoke(instance.get(null), buffer);
                }
            } catch (ReflectiveOperationException | RuntimeException expected) {
                // Where the runtime forbids it, the garbage collector unmaps the buffers later.
            }
        }
    }
}
