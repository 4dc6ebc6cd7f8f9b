package io.cubeforest.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Splits text into statements at each {@code ;} that is outside strings, quoted names and comments. */
public final class Script {
    private static final Pattern POSITION = Pattern.compile("^line (\\d{1,9}), column (\\d{1,9}): ");

    /** A statement from its first token on, and where in the script that is. */
    public record Part(String sql, int line, int column) {
        /** Returns an error message about this statement with its position counted from the start of the script. */
        public String relocate(String message) {
            Matcher position = POSITION.matcher(message);
            if (!position.find()) {
                return message;
            }
            int linesDown = Integer.parseInt(position.group(1)) - 1;
            int across = Integer.parseInt(position.group(2)) + (linesDown == 0 ? column - 1 : 0);
            return "line %d, column %d: %s".formatted(line + linesDown, across, message.substring(position.end()));
        }
    }

    private final String text;
    private final List<Part> parts = new ArrayList<>();
    private int line = 1;
    private int column = 1;
    private int countedTo;

    private Script(String text) {
        this.text = text;
    }

    /** Returns the statements that are not empty. One with an unclosed quote runs to the end, and fails when parsed. */
    public static List<Part> split(String text) {
        Script script = new Script(text);
        Lexer lexer = new Lexer(text, Dialect.NATIVE);
        int from = 0;
        boolean empty = true;
        try {
            for (Token token = lexer.next(); token.kind() != Token.Kind.END; token = lexer.next()) {
                if (token.is(";")) {
                    if (!empty) {
                        script.add(from, token.start());
                    }
                    from = token.start() + 1;
                    empty = true;
                } else if (empty) {
                    from = token.start();
                    empty = false;
                }
            }
        } catch (SqlException unclosed) {
            empty = false;
        }
        if (!empty) {
            script.add(from, text.length());
        }
        return script.parts;
    }

    private void add(int from, int to) {
        for (; countedTo < from; countedTo++) {
            char c = text.charAt(countedTo);
            line += c == '\n' ? 1 : 0;
            column = c == '\n' ? 1 : Character.isLowSurrogate(c) ? column : column + 1;
        }
        parts.add(new Part(text.substring(from, to), line, column));
    }
}
