package io.cubeforest.cli.query;

import io.cubeforest.sql.Script;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jline.reader.CompletingParsedLine;
import org.jline.reader.EOFError;
import org.jline.reader.Parser.ParseContext;

/**
 * What has been typed at the prompt.
 *
 * @param word the name, keyword or open literal that ends at the cursor, with its opening quote
 */
record SqlLine(String line, int cursor, String word) implements CompletingParsedLine {
    enum Command {
        NONE,
        HELP,
        EXIT
    }

    private static final Pattern TOKEN =
            Pattern.compile("--.*|'(?:[^']++|'')*+'?|\"(?:[^\"]++|\"\")*+\"?|[\\p{L}\\p{N}_]+");

    /** Asks for another line if Enter is pressed in the middle of a statement. */
    static SqlLine parse(String line, int cursor, ParseContext context) {
        if (context == ParseContext.ACCEPT_LINE && !isWhole(line)) {
            throw new EOFError(-1, -1, "a statement ends with ';'");
        }
        String word = "";
        for (Matcher token = TOKEN.matcher(line).region(0, cursor); token.find(); ) {
            word = token.end() == cursor ? token.group() : "";
        }
        return new SqlLine(line, cursor, word);
    }

    static Command command(String line) {
        return switch (line.replace(';', ' ').strip().toLowerCase(Locale.ROOT)) {
            case "exit", "quit", "\\q" -> Command.EXIT;
            case "help", "?" -> Command.HELP;
            default -> Command.NONE;
        };
    }

    private static boolean isWhole(String line) {
        // What follows whole statements starts one of its own.
        List<Script.Part> parts = Script.split(line + "\nnext");
        return command(line) != Command.NONE
                || parts.get(parts.size() - 1).sql().equals("next");
    }

    /** Returns what stands before the word. */
    String before() {
        return line.substring(0, cursor - word.length());
    }

    @Override
    public int wordCursor() {
        return word.length();
    }

    @Override
    public int wordIndex() {
        return 0;
    }

    @Override
    public List<String> words() {
        return List.of(word);
    }

    @Override
    public CharSequence escape(CharSequence candidate, boolean complete) {
        return candidate;
    }

    @Override
    public int rawWordCursor() {
        return word.length();
    }

    @Override
    public int rawWordLength() {
        return word.length();
    }
}
