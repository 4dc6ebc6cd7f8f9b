package io.cubeforest.service.grpc;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.TextFormat;
import io.cubeforest.query.Query;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.service.engine.Request;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class PointQueryDecoderTest {
    private static final String POINT = """
            structured {
              select { expression { aggregate { function: COUNT } } }
              select { expression { aggregate { function: SUM name: "amount" } } alias: "total" }
              where { and {
                operands { compare { left { level: "year" } operator: LESS right { literal { integer: -2024 } } } }
                operands { compare { left { level: "region" } operator: EQUAL right { literal { text: "süd" } } } }
              } }
            }
            """;

    /** The changed bytes make every operator and function, unknown and repeated fields, and wrong lengths. */
    @Test
    void readsARequestAndItsVariantsAsTheGeneratedParserDoesOrNotAtAll() throws TextFormat.ParseException {
        byte[] point = TextFormat.parse(POINT, QueryRequest.class).toByteArray();
        assertThat(decodesAlike(point)).isTrue();
        int decoded = 0;
        for (int at = 0; at < point.length; at++) {
            assertThat(decodesAlike(Arrays.copyOf(point, at))).isFalse();
            for (int value : new int[] {0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 16, 18, 26, 34, 50, 58, 128, 255}) {
                byte[] changed = point.clone();
                changed[at] = (byte) value;
                decoded += decodesAlike(changed) ? 1 : 0;
            }
        }
        assertThat(decoded).isGreaterThan(point.length);
    }

    @Test
    void leavesARequestWithAnyOtherClause() throws TextFormat.ParseException {
        for (String other : new String[] {
            POINT + "min_offsets { topic: 'sales' next_offset: 1 }",
            POINT.replace("structured {", "structured { limit: 0"),
            POINT.replace("structured {", "structured { group_by: 'year'")
        }) {
            assertThat(PointQueryDecoder.decode(
                            TextFormat.parse(other, QueryRequest.class).toByteArray()))
                    .isNull();
        }
    }

    private static boolean decodesAlike(byte[] request) {
        Query query = PointQueryDecoder.decode(request);
        if (query != null) {
            assertThat(((Request.Parsed) RequestMapper.read(request)).statement())
                    .usingRecursiveComparison()
                    .withStrictTypeChecking()
                    .isEqualTo(StructuredQueries.running(query));
        }
        return query != null;
    }
}
