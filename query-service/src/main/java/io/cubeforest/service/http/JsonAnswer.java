package io.cubeforest.service.http;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.io.CharacterEscapes;
import com.fasterxml.jackson.core.io.SerializedString;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.text.Escapes;
import io.cubeforest.query.Column;
import io.cubeforest.query.Result;
import io.cubeforest.service.engine.AbstractAnswer;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.SnapshotVersion;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Writes an answer as one line of JSON, with decimals as strings so that no client rounds them. Nothing is written
 * before the first row, and an answer that fails later is left unclosed, so a part never parses as the whole.
 */
public final class JsonAnswer extends AbstractAnswer {
    private static final JsonFactory JSON = new JsonFactory();
    private static final CharacterEscapes ESCAPES = new TerminalEscapes();

    private final Writer out;
    private @Nullable JsonGenerator started;

    public JsonAnswer(Writer out) {
        this.out = out;
    }

    /** Returns one answer as JSON with no line break. */
    static String line(SnapshotVersion version, Result result) {
        StringWriter out = new StringWriter();
        JsonAnswer answer = new JsonAnswer(out);
        answer.version(version);
        result.writeTo(answer);
        answer.end();
        return out.toString().strip();
    }

    @Override
    public void row(List<@Nullable Object> values) {
        try {
            JsonGenerator json = start();
            json.writeStartArray();
            for (Object value : values) {
                if (value instanceof Long whole) {
                    json.writeNumber(whole);
                } else {
                    json.writeString(value instanceof BigDecimal decimal ? decimal.toPlainString() : (String) value);
                }
            }
            json.writeEndArray();
        } catch (IOException e) {
            throw gone(e);
        }
    }

    @Override
    public void end() {
        SnapshotVersion answered = answeredFrom();
        try {
            JsonGenerator json = start();
            json.writeEndArray();
            json.writeNumberField("snapshot", answered.snapshot());
            json.writeArrayFieldStart("types");
            for (Column column : columns) {
                json.writeString(column.type().name().toLowerCase(Locale.ROOT));
            }
            json.writeEndArray();
            json.writeStringField(
                    "committed_at",
                    answered.committedAt().truncatedTo(ChronoUnit.MILLIS).toString());
            json.writeArrayFieldStart("offsets");
            for (Offset offset : answered.offsets()) {
                json.writeStartObject();
                json.writeStringField("topic", offset.topic());
                json.writeNumberField("partition", offset.partition());
                json.writeNumberField("next_offset", offset.nextOffset());
                json.writeEndObject();
            }
            json.writeEndArray();
            json.writeEndObject();
            json.writeRaw('\n');
            json.close();
        } catch (IOException e) {
            throw gone(e);
        }
    }

    private JsonGenerator start() throws IOException {
        if (started == null) {
            JsonGenerator json = JSON.createGenerator(out)
                    .setCharacterEscapes(ESCAPES)
                    .disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET);
            json.writeStartObject();
            json.writeArrayFieldStart("columns");
            for (Column column : columns) {
                json.writeString(column.name());
            }
            json.writeEndArray();
            json.writeArrayFieldStart("rows");
            started = json;
        }
        return started;
    }

    private static CubeforestException gone(IOException cause) {
        return new CubeforestException(CubeforestException.Kind.CANCELLED, "the answer's reader has gone away", cause);
    }

    /** JSON lets some characters through that steer a terminal or end a line. */
    private static final class TerminalEscapes extends CharacterEscapes {
        private final int[] ascii = standardAsciiEscapesForJSON();

        @Override
        public int[] getEscapeCodesForAscii() {
            return ascii;
        }

        @Override
        public @Nullable SerializableString getEscapeSequence(int c) {
            return Escapes.isUnprintable(c) ? new SerializedString("\\u%04x".formatted(c)) : null;
        }
    }
}
