package io.cubeforest.internal.text;

import io.cubeforest.error.CubeforestException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** SQL's LIKE, by code point. It backs up only to the last {@code %}, so no pattern takes exponential time. */
public final class LikePattern {
    private static final int ANY_RUN = -1;
    private static final int ANY_ONE = -2;

    private final int[] tokens;

    public LikePattern(String pattern, @Nullable Character escape) {
        int[] points = pattern.codePoints().toArray();
        int length = 0;
        for (int i = 0; i < points.length; i++) {
            if (escape != null && points[i] == escape) {
                if (++i == points.length) {
                    throw CubeforestException.invalid("the LIKE pattern ends with its escape character");
                }
                points[length++] = points[i];
            } else {
                points[length++] = points[i] == '%' ? ANY_RUN : points[i] == '_' ? ANY_ONE : points[i];
            }
        }
        this.tokens = Arrays.copyOf(points, length);
    }

    public boolean matches(String text) {
        int token = 0;
        int afterRun = -1;
        int runEnd = 0;
        for (int at = 0; at < text.length(); ) {
            int point = text.codePointAt(at);
            if (token < tokens.length && tokens[token] == ANY_RUN) {
                afterRun = ++token;
                runEnd = at;
            } else if (token < tokens.length && (tokens[token] == ANY_ONE || tokens[token] == point)) {
                token++;
                at += Character.charCount(point);
            } else if (afterRun >= 0) {
                runEnd += Character.charCount(text.codePointAt(runEnd));
                token = afterRun;
                at = runEnd;
            } else {
                return false;
            }
        }
        while (token < tokens.length && tokens[token] == ANY_RUN) {
            token++;
        }
        return token == tokens.length;
    }
}
