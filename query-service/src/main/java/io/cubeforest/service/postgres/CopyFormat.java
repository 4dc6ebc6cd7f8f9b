package io.cubeforest.service.postgres;

import io.cubeforest.service.postgres.message.BinaryFormat;
import io.cubeforest.service.postgres.message.Column;
import io.cubeforest.service.postgres.message.MessageBuffer;
import io.cubeforest.service.postgres.message.Replies;
import io.cubeforest.service.types.Session;
import io.cubeforest.service.types.TextOutput;
import io.cubeforest.sql.SqlState;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes the rows of COPY TO STDOUT as text, as CSV or in binary. */
final class CopyFormat {
    private static final Set<String> OPTIONS =
            Set.of("format", "header", "delimiter", "null", "quote", "escape", "force_quote", "encoding");
    private static final String CONTROLS = "\b\f\n\r\t\u000b";
    private static final String CONTROL_LETTERS = "bfnrtv";

    private final List<Column> columns;
    private final boolean binary;
    private final boolean csv;
    private final boolean header;
    private final char delimiter;
    private final char quote;
    private final char escape;
    private final String nullText;
    private final List<String> alwaysQuoted;
    private boolean signed;

    CopyFormat(Map<String, String> options, List<Column> columns) {
        for (String option : options.keySet()) {
            if (!OPTIONS.contains(option)) {
                throw SqlState.SYNTAX_ERROR.error("option \"" + option + "\" not recognized");
            }
        }
        String format = options.getOrDefault("format", "text").toLowerCase(Locale.ROOT);
        if (!Set.of("text", "csv", "binary").contains(format)) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("COPY format \"" + format + "\" not recognized");
        }
        Setting.named("client_encoding").checked(options.getOrDefault("encoding", "UTF8"));
        this.columns = columns;
        this.binary = format.equals("binary");
        this.csv = format.equals("csv");
        this.header = Setting.isOn("header", options.getOrDefault("header", "false"));
        this.delimiter = character("delimiter", options.getOrDefault("delimiter", csv ? "," : "\t"));
        this.quote = character("quote", options.getOrDefault("quote", "\""));
        this.escape = character("escape", options.getOrDefault("escape", String.valueOf(quote)));
        this.nullText = options.getOrDefault("null", csv ? "" : "\\N");
        this.alwaysQuoted = List.of(options.getOrDefault("force_quote", "").split(",", -1));
        // As an escape, a small letter or a digit would mean something else.
        if (csv ? delimiter == quote : String.valueOf(delimiter).matches("[\\\\.a-z0-9]")) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("COPY delimiter cannot be \"" + delimiter + "\"");
        }
    }

    void begin(Replies replies) {
        replies.copyOutResponse(columns.size(), binary);
        if (header && !binary) {
            MessageBuffer data = replies.copyData();
            for (int i = 0; i < columns.size(); i++) {
                data.text(separator(i)).text(cell(columns.get(i).name(), false));
            }
            data.text("\n").end();
        }
    }

    void row(@Nullable Object[] row, Session session, Replies replies) {
        MessageBuffer data = beginData(replies);
        if (binary) {
            data.int16(columns.size());
            for (int i = 0; i < columns.size(); i++) {
                BinaryFormat.write(columns.get(i).type(), row[i], data);
            }
        } else {
            for (int i = 0; i < columns.size(); i++) {
                Column column = columns.get(i);
                Object value = row[i];
                boolean forced = alwaysQuoted.contains("*") || alwaysQuoted.contains(column.name());
                data.text(separator(i))
                        .text(
                                value == null
                                        ? nullText
                                        : cell(TextOutput.format(column.type(), value, session), forced));
            }
            data.text("\n");
        }
        data.end();
    }

    void end(Replies replies) {
        if (binary) {
            beginData(replies).int16(-1).end();
        }
        replies.copyDone();
    }

    /** Clients expect the binary format's signature in one message with what follows it. */
    private MessageBuffer beginData(Replies replies) {
        MessageBuffer data = replies.copyData();
        if (binary && !signed) {
            signed = true;
            data.text("PGCOPY\n").int8(0xff).string("\r\n").int32(0).int32(0);
        }
        return data;
    }

    private String separator(int column) {
        return column == 0 ? "" : String.valueOf(delimiter);
    }

    private String cell(String text, boolean forced) {
        if (!csv) {
            return escaped(text);
        }
        // A line that is only a backslash and a dot ends the data for whoever reads it back.
        boolean mistakable = text.equals(nullText) || (columns.size() == 1 && text.equals("\\."));
        boolean special = text.chars().anyMatch(c -> c == delimiter || c == quote || c == '\n' || c == '\r');
        return forced || mistakable || special ? quoted(text) : text;
    }

    private String escaped(String text) {
        StringBuilder out = new StringBuilder();
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            int control = CONTROLS.indexOf(c);
            if (control >= 0 || c == '\\' || c == delimiter) {
                out.append('\\');
            }
            out.append(control >= 0 ? CONTROL_LETTERS.charAt(control) : c);
        }
        return out.toString();
    }

    private String quoted(String text) {
        StringBuilder out = new StringBuilder().append(quote);
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == quote || c == escape) {
                out.append(escape);
            }
            out.append(c);
        }
        return out.append(quote).toString();
    }

    private static char character(String option, String value) {
        if (!value.matches("[\\p{ASCII}&&[^\r\n]]")) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "COPY " + option + " must be a single one-byte character, and no line break");
        }
        return value.charAt(0);
    }
}
