package io.cubeforest.internal.disk;

import io.cubeforest.error.CubeforestException;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.zip.CRC32C;

/**
 * A mapped file whose body has a checksum for each page. A read verifies the page unless that was done in the last
 * {@link #TRUST_SECONDS}. So opening is quick at any size, and damage is refused from then on at the latest. Any thread
 * may read.
 */
public final class CheckedFile implements AutoCloseable {
    /** "CUBESEGM" in the file's byte order. */
    static final long MAGIC = 0x4d47455345425543L;

    static final int PAGE_BITS = 12;
    static final int PAGE = 1 << PAGE_BITS;
    static final int TRAILER_BYTES = 3 * Long.BYTES + Integer.BYTES;

    private static final int CACHE_LINE_BYTES = 64;

    /** How long a verified page is read without another check. */
    private static final int TRUST_SECONDS = 10;

    private static final VarHandle WORDS = MethodHandles.arrayElementVarHandle(int[].class);

    /** A timer ends the trust, so that a read need not look at a clock. Its thread ends when it is idle. */
    private static final Executor AFTER_TRUST = afterTrust();

    private static final ThreadLocal<byte[]> PAGE_COPY = ThreadLocal.withInitial(() -> new byte[PAGE]);

    private final String name;
    private final MappedFile mapping;
    private final long bodyLength;
    private final long rootOffset;
    private final long ending;

    /** A bit for each page. Bits are set atomically, or setting one could bring back others that were just cleared. */
    private final int[] verified;

    private final Executor expiry;
    private final AtomicBoolean expiryScheduled = new AtomicBoolean();

    /** {@code expiry} runs a task when pages have been trusted long enough. */
    CheckedFile(String name, MappedFile mapping, long identity, Executor expiry) {
        this.expiry = expiry;
        this.name = name;
        this.mapping = mapping;
        if (mapping.length() < TRAILER_BYTES) {
            throw damaged("it has only " + mapping.length() + " bytes");
        }
        ByteBuffer trailer = ByteBuffer.wrap(copy(mapping.length() - TRAILER_BYTES, TRAILER_BYTES))
                .order(ByteOrder.LITTLE_ENDIAN);
        this.bodyLength = trailer.getLong();
        this.rootOffset = trailer.getLong();
        long storedIdentity = trailer.getLong();
        if (checksum(trailer.array(), trailer.position()) != trailer.getInt()
                || bodyLength + pages() * Integer.BYTES + TRAILER_BYTES != mapping.length()) {
            throw damaged("its end is cut off or changed");
        }
        this.ending = trailer.getLong(TRAILER_BYTES - Long.BYTES);
        this.verified = new int[(int) (pages() >>> 5) + 1];
        if (getLong(0) != MAGIC || storedIdentity != identity) {
            throw damaged("it is not the segment that the manifest names");
        }
        FormatVersion.check(name, getInt(Long.BYTES));
    }

    public static CheckedFile open(Disk disk, String name, long identity) throws IOException {
        MappedFile mapping = disk.map(name);
        try {
            return new CheckedFile(disk.describe(name), mapping, identity, AFTER_TRUST);
        } catch (RuntimeException | Error e) {
            mapping.close();
            throw e;
        }
    }

    private static Executor afterTrust() {
        ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1, task -> {
            Thread thread = new Thread(task, "cubeforest-checksum-expiry");
            thread.setDaemon(true);
            return thread;
        });
        timer.setKeepAliveTime(TRUST_SECONDS, TimeUnit.SECONDS);
        timer.allowCoreThreadTimeOut(true);
        return task -> {
            var unused = timer.schedule(task, TRUST_SECONDS, TimeUnit.SECONDS);
        };
    }

    /**
     * Throws unless all that this thread has read from these files was really theirs. Not every read checks its page, so
     * call it before anything that was read is given out or made durable.
     */
    public static void confirmReads(List<CheckedFile> files) {
        if (!areIntact(files)) {
            throw files.stream()
                    .filter(file -> !areIntact(List.of(file)))
                    .findFirst()
                    .map(file -> file.damaged("it was cut short while in use, or the disk cannot read it"))
                    .orElseGet(StorageErrors::unreadableMapping);
        }
    }

    /** The rest of the page in which a file was cut reads as zeros, with no fault, so the ends are looked at too. */
    private static boolean areIntact(List<CheckedFile> files) {
        try {
            long changes = 0;
            for (int i = 0; i < files.size(); i++) {
                CheckedFile file = files.get(i);
                long at = file.length() - Long.BYTES;
                changes |= file.mapping.buffer(at).getLong(file.position(at)) ^ file.ending;
            }
            MappedFile.raiseFault();
            return changes == 0;
        } catch (InternalError fault) {
            return false;
        }
    }

    private long pages() {
        return (bodyLength + PAGE - 1) >>> PAGE_BITS;
    }

    public long length() {
        return mapping.length();
    }

    /** Returns the offset that the writer gave to {@link CheckedOutput#finish}. */
    public long rootOffset() {
        return rootOffset;
    }

    /**
     * Checks a stretch of the body and returns the buffer that holds it from {@link #position}. At least 8 more
     * bytes follow it, unchecked, so that a packed value can be read as a whole long and masked.
     */
    public ByteBuffer buffer(long offset, int length) {
        long first = offset >>> PAGE_BITS;
        long last = (offset + length - 1) >>> PAGE_BITS;
        if ((offset | (bodyLength - offset - length)) < 0
                || last - first > 1
                || (isVerified(first) & isVerified(last)) == 0) {
            check(offset, length);
        }
        return mapping.buffer(offset);
    }

    /** Fetches a stretch into the cache, unchecked. */
    public void prefetch(long offset, int length) {
        ByteBuffer buffer = unchecked(offset, length);
        int last = position(offset) + length - 1;
        int sum = buffer.get(last);
        for (int at = position(offset); at < last; at += CACHE_LINE_BYTES) {
            sum += buffer.get(at);
        }
        Prefetcher.consume(sum);
    }

    ByteBuffer unchecked(long offset, int length) {
        requireInside(offset, length);
        return mapping.buffer(offset);
    }

    private void requireInside(long offset, int length) {
        if (offset < 0 || offset + length > bodyLength) {
            throw damaged("it refers to offset " + offset + ", outside itself");
        }
    }

    private int isVerified(long page) {
        return verified[(int) (page >>> 5)] >>> (int) (page & 31) & 1;
    }

    private void check(long offset, int length) {
        requireInside(offset, length);
        for (long page = offset >>> PAGE_BITS; page << PAGE_BITS < offset + length; page++) {
            if (isVerified(page) == 0) {
                verify(page);
            }
        }
    }

    public int position(long offset) {
        return mapping.position(offset);
    }

    public int getInt(long offset) {
        return buffer(offset, Integer.BYTES).getInt(position(offset));
    }

    public long getLong(long offset) {
        return buffer(offset, Long.BYTES).getLong(position(offset));
    }

    public void getLongs(long offset, long[] into, int count) {
        buffer(offset, count * Long.BYTES)
                .slice(position(offset), count * Long.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN)
                .asLongBuffer()
                .get(into, 0, count);
    }

    public byte[] getBytes(long offset, int length) {
        byte[] bytes = new byte[length];
        buffer(offset, length).get(position(offset), bytes);
        return bytes;
    }

    /** Makes the next read of each page check it again. */
    public void forgetChecks() {
        Arrays.fill(verified, 0);
        VarHandle.fullFence();
    }

    /** Checks every page afresh. */
    public void verifyAll() {
        for (long page = 0; page < pages(); page++) {
            verify(page);
        }
    }

    /** Takes bytes. */
    public interface Sink {
        void write(byte[] bytes, int offset, int length) throws IOException;
    }

    /** Writes the file's bytes, each checked first. */
    public void copyTo(Sink target) throws IOException {
        verifyAll();
        for (long at = 0; at < length(); at += MappedFile.SPAN_MAX / 8) {
            byte[] bytes = copy(at, (int) Math.min(MappedFile.SPAN_MAX / 8, length() - at));
            target.write(bytes, 0, bytes.length);
        }
    }

    private void verify(long page) {
        long start = page << PAGE_BITS;
        // A fault while copying becomes an InternalError, but one inside the checksum intrinsic would end the JVM.
        byte[] bytes = PAGE_COPY.get();
        int length = (int) Math.min(PAGE, bodyLength - start);
        mapping.buffer(start).get(position(start), bytes, 0, length);
        long storedAt = bodyLength + page * Integer.BYTES;
        int stored = mapping.buffer(storedAt).getInt(position(storedAt));
        int computed = checksum(bytes, length);
        if (stored != computed) {
            forgetChecks();
            throw damaged("the page at offset %d has checksum %08x, not %08x".formatted(start, computed, stored));
        }
        var unused = (int) WORDS.getAndBitwiseOr(verified, (int) (page >>> 5), 1 << (int) (page & 31));
        if (!expiryScheduled.get() && expiryScheduled.compareAndSet(false, true)) {
            scheduleExpiry();
        }
    }

    private void scheduleExpiry() {
        try {
            expiry.execute(this::expire);
        } catch (RuntimeException | Error e) {
            expire();
            throw e;
        }
    }

    /** In this order, a bit that outlasts the clearing schedules the next one. */
    private void expire() {
        expiryScheduled.set(false);
        forgetChecks();
    }

    private byte[] copy(long offset, int length) {
        byte[] bytes = new byte[length];
        mapping.buffer(offset).get(position(offset), bytes);
        return bytes;
    }

    /** Returns the checksum of the first {@code length} bytes, as the storage format has it. */
    public static int checksum(byte[] bytes, int length) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, 0, length);
        return (int) crc.getValue();
    }

    public CubeforestException damaged(String detail) {
        return StorageErrors.damaged(name, detail);
    }

    /** Unmaps the file. The caller makes sure that no thread still reads it. */
    @Override
    public void close() {
        mapping.close();
    }
}
