package io.cubeforest.formats.avro;

import io.cubeforest.error.BadEventException;
import java.util.List;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;

/** Parses writer schemas as leniently as a registry does: names and defaults play no part in reading. */
public final class AvroSchemas {
    private static final int MESSAGE_CHARS_MAX = 200;

    private AvroSchemas() {}

    /**
     * Parses a schema that may use the named types of others, each of which comes after those that it uses.
     *
     * @throws BadEventException if one is not valid
     */
    public static Schema parse(String schema, List<String> referenced) {
        try {
            Schema.Parser parser = new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false);
            referenced.forEach(parser::parse);
            return parser.parse(schema);
        } catch (RuntimeException e) {
            // Avro's parser reports some mistakes as null pointers and illegal arguments.
            String message = String.valueOf(e.getMessage());
            throw new BadEventException("the Avro schema is not valid: "
                    + message.substring(0, Math.min(message.length(), MESSAGE_CHARS_MAX)));
        } catch (StackOverflowError e) {
            throw new BadEventException("the Avro schema is nested more than " + ValueSkippers.DEPTH_MAX + " deep");
        }
    }
}
