package io.cubeforest.files.input;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** Makes the SHA-256 of a file's content, in hexadecimal. A large file that need not be unpacked is hashed in the background. */
final class ContentHash {
    private static final long BACKGROUND_BYTES_MIN = 1 << 20;
    private static final Executor BACKGROUND = Executors.newSingleThreadExecutor(task -> {
        Thread thread = new Thread(task, "file-hash");
        thread.setDaemon(true);
        return thread;
    });

    private final MessageDigest digest = DigestUtils.getSha256Digest();
    private final InputFile file;
    private final @Nullable CompletableFuture<String> background;

    ContentHash(InputFile file, boolean isReadWhole) throws IOException {
        this.file = file;
        this.background = isReadWhole && file.size() >= BACKGROUND_BYTES_MIN && !file.isSpooled() && !file.isGzip()
                ? CompletableFuture.supplyAsync(this::hashFile, BACKGROUND)
                : null;
    }

    /** Takes the content's next bytes. */
    void add(byte[] bytes, int length) {
        if (background == null) {
            digest.update(bytes, 0, length);
        }
    }

    /** Returns what gives the hash, and may wait for it. */
    Supplier<String> finish() {
        CompletableFuture<String> hash = background != null ? background : CompletableFuture.completedFuture(hex());
        return () -> {
            try {
                return hash.join();
            } catch (CompletionException e) {
                Throwables.throwIfUnchecked(requireNonNull(e.getCause()));
                throw e;
            }
        };
    }

    private String hashFile() {
        byte[] buffer = new byte[1 << 17];
        try (InputStream in = file.open(bytes -> {})) {
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                digest.update(buffer, 0, count);
            }
            return hex();
        } catch (IOException e) {
            throw file.failure(e);
        }
    }

    private String hex() {
        return HexFormat.of().formatHex(digest.digest());
    }
}
