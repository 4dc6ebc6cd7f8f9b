package io.cubeforest.files.excel;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.formats.event.Fields;
import java.io.IOException;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.apache.commons.lang3.ArrayUtils;

/** Bounds what a workbook's archive expands to, before a library that trusts it reads any of it. */
final class ArchiveCheck {
    private static final long BYTES_MAX = 4L << 30;

    /** Real sheets shrink to a tenth or so. A small file may expand further, since that costs little. */
    private static final int RATIO_MAX = 100;

    private static final long BYTES_AT_ANY_RATIO = 64L << 20;

    /** Sheets are streamed, but the texts that they share, and their styles, are held in memory. */
    private static final long HELD_BYTES_MAX = 256L << 20;

    private static final int CELL_BYTES_MAX = 4 << 20;

    private ArchiveCheck() {}

    /** Fails with the bound that the archive breaks, or with a {@link ZipException} if a part is damaged. */
    static void require(ZipFile archive, long storedBytes, String name) throws IOException {
        List<? extends ZipEntry> parts =
                archive.stream().filter(ArchiveCheck::isRead).toList();
        long allowed = Math.min(BYTES_MAX, Math.max(BYTES_AT_ANY_RATIO, storedBytes * RATIO_MAX));
        long total = 0;
        for (ZipEntry part : parts) {
            if (part.getSize() < 0 || part.getSize() > allowed - total) {
                throw CubeforestException.invalid(
                        "%s expands to more than %,d MiB; the limit is %d times a workbook's size, and 4 GiB. Save the sheet as CSV"
                                .formatted(name, allowed >> 20, RATIO_MAX));
            }
            if (part.getSize() > HELD_BYTES_MAX && !part.getName().contains("worksheets/")) {
                throw CubeforestException.invalid(
                        name + " has more than 256 MiB of texts or styles; save the sheet as CSV");
            }
            total += part.getSize();
        }
        for (ZipEntry part : parts) {
            verify(archive, part, name);
        }
    }

    /** Pictures and macros are never opened. */
    private static boolean isRead(ZipEntry part) {
        return !part.getName().matches("(?i).*/(media|embeddings|model|printerSettings)/.*|.*vbaProject\\.bin");
    }

    /** The sizes are only what the archive claims. */
    private static void verify(ZipFile archive, ZipEntry part, String name) throws IOException {
        try (CheckedInputStream in = new CheckedInputStream(archive.getInputStream(part), new CRC32())) {
            byte[] buffer = new byte[1 << 16];
            long size = 0;
            long sinceTag = 0;
            for (int count = in.read(buffer); count >= 0 && size <= part.getSize(); count = in.read(buffer)) {
                size += count;
                int tag = ArrayUtils.lastIndexOf(buffer, (byte) '<', count - 1);
                sinceTag = tag < 0 ? sinceTag + count : count - tag;
                if (sinceTag > CELL_BYTES_MAX) {
                    throw CubeforestException.invalid(name + " has a cell of more than 4 MiB");
                }
            }
            if (size != part.getSize() || in.getChecksum().getValue() != part.getCrc()) {
                throw new ZipException(
                        Fields.quote(part.getName()) + " does not have the size and checksum that the archive lists");
            }
        }
    }
}
