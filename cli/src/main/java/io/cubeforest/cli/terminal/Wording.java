package io.cubeforest.cli.terminal;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Spells counts, times, addresses and commands in the same way for every command. */
public final class Wording {
    private static final Pattern PLAIN_WORD = Pattern.compile("[\\w@%+=:,./-]+");

    private Wording() {}

    /** Returns "2,500". */
    public static String count(Number count) {
        return String.format(Locale.ROOT, "%,d", count);
    }

    /** Returns "1 event" or "2,500 events". */
    public static String counted(long count, String noun) {
        return count(count) + " " + noun + (count == 1 ? "" : "s");
    }

    /** Returns a length of time in its two largest units. */
    public static String span(Duration span) {
        if (span.toDays() > 0) {
            return span.toDays() + " d " + span.toHoursPart() + " h";
        }
        if (span.toHours() > 0) {
            return span.toHours() + " h " + span.toMinutesPart() + " min";
        }
        return (span.toMinutes() > 0 ? span.toMinutes() + " min " : "") + Math.max(0, span.toSecondsPart()) + " s";
    }

    /** Returns {@code host:port}, with an IPv6 host in brackets. */
    public static String address(String host, int port) {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }

    public static String url(boolean tls, String host, int port) {
        return (tls ? "https://" : "http://") + address(host, port);
    }

    /** Returns a line that a shell reads as these words. */
    public static String commandLine(List<String> words) {
        return words.stream().map(Wording::shellWord).collect(Collectors.joining(" "));
    }

    private static String shellWord(String word) {
        return PLAIN_WORD.matcher(word).matches() ? word : "'" + word.replace("'", "'\\''") + "'";
    }

    /** Returns the end of a summary that tallies the events that changes took away, if they took any. */
    public static String removed(long events) {
        return events == 0 ? "" : String.format(Locale.ROOT, ", %,d replaced or deleted", events);
    }

    /** Returns the end of a summary that tallies what the cube's condition left out, if it left out anything. */
    public static String leftOut(long events) {
        return events == 0 ? "" : String.format(Locale.ROOT, ", %,d left out by 'where'", events);
    }
}
