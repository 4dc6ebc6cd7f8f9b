package io.cubeforest.service.functions;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import io.cubeforest.service.types.Bounds;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A compiled regular expression. Whether a text matches is the same in RE2 as in PostgreSQL, but among several ways to
 * match each has its own preference. So the place of a match, or of a group, is given only where the two must agree.
 */
final class Regex {
    private static final int CACHED_MAX = 64;

    private record Key(String pattern, boolean ignoreCase) {}

    private static final LoadingCache<Key, Regex> CACHE = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(CACHED_MAX)
            .build(Regex::new);

    private final RegexTranslator form;
    private final Pattern pattern;

    private Regex(Key key) {
        boolean optionFirst = key.pattern().startsWith("(?i)");
        this.form = new RegexTranslator(key.pattern().substring(optionFirst ? "(?i)".length() : 0));
        int flags = Pattern.DOTALL
                | (key.ignoreCase() || optionFirst ? Pattern.CASE_INSENSITIVE : 0)
                | (form.lazy ? 0 : Pattern.LONGEST_MATCH);
        try {
            this.pattern = Pattern.compile(form.translated(), flags);
        } catch (PatternSyntaxException e) {
            throw RegexTranslator.invalid(e.getDescription());
        }
    }

    static Regex of(String pattern, boolean ignoreCase) {
        return CACHE.get(new Key(pattern, ignoreCase));
    }

    boolean isFoundIn(String text) {
        return matcher(text).find();
    }

    /**
     * Returns the first match, or with {@code all} each that starts after the one before.
     *
     * @param withGroups whether the caller reads the groups
     */
    List<Match> find(String text, boolean all, boolean withGroups) {
        if (form.lazy && (form.greedy || form.branches)) {
            throw RegexTranslator.unsupported("finding the matched text with *? beside *, | or a repeated group is");
        }
        if (withGroups && form.branches && pattern.groupCount() > 0) {
            throw RegexTranslator.unsupported("capturing beside | or a repeated group is");
        }
        List<Match> matches = new ArrayList<>();
        Matcher matcher = matcher(text);
        for (int from = 0; from <= text.length() && (all || matches.isEmpty()) && matcher.find(from); ) {
            List<String> groups = withGroups
                    ? IntStream.rangeClosed(1, pattern.groupCount())
                            .mapToObj(matcher::group)
                            .toList()
                    : List.of();
            matches.add(new Match(matcher.start(), matcher.end(), matcher.group(), groups));
            // Each search may read to the end of the text.
            requireFewSteps(text, matches.size());
            int end = matcher.end();
            from = end > matcher.start() ? end : end == text.length() ? end + 1 : text.offsetByCodePoints(end, 1);
        }
        return matches;
    }

    record Match(int start, int end, String text, List<String> groups) {
        /** Returns the groups, or the whole match if the pattern has none. */
        List<String> parts() {
            return groups.isEmpty() ? List.of(text) : groups;
        }
    }

    private Matcher matcher(String text) {
        requireFewSteps(text, 1);
        if (form.wordBoundaries
                && text.codePoints().anyMatch(point -> point >= 0x80 && Character.isLetterOrDigit(point))) {
            throw RegexTranslator.unsupported("\\y in a text with letters outside ASCII is");
        }
        return pattern.matcher(text);
    }

    private void requireFewSteps(String text, int searches) {
        Bounds.requireSearchSteps((long) text.length() * form.size * searches);
    }
}
