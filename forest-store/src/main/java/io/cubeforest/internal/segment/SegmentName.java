package io.cubeforest.internal.segment;

import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Names a segment's file. Both numbers are random, so a name is never used for two contents, not even after a
 * store is restored or made anew under a running reader.
 *
 * @param generation shared by the segments of one build of the forest
 */
public record SegmentName(long generation, long id) {
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final Pattern FILE = Pattern.compile("([0-9a-f]{16})-([0-9a-f]{16})\\.segment");

    public static long randomNumber() {
        return RANDOM.nextLong();
    }

    public static Optional<SegmentName> parse(String file) {
        Matcher parts = FILE.matcher(file);
        return parts.matches()
                ? Optional.of(new SegmentName(
                        HexFormat.fromHexDigitsToLong(parts.group(1)), HexFormat.fromHexDigitsToLong(parts.group(2))))
                : Optional.empty();
    }

    public String file() {
        return HexFormat.of().toHexDigits(generation) + "-" + HexFormat.of().toHexDigits(id) + ".segment";
    }
}
