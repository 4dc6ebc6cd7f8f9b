package io.cubeforest.formats.json;

import static io.cubeforest.formats.event.Events.SALES;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.formats.event.Events;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonEventReaderTest {
    private static String read(Cube cube, JsonType type, String json) {
        byte[] utf8 = json.replace('\'', '"').getBytes(UTF_8);
        return Events.outcome(
                        cube,
                        event -> new JsonEventReader(event.fields())
                                .read(
                                        JsonEvent.split(utf8, 0, utf8.length, type)
                                                .get(0),
                                        event))
                .replace("1970-01-01|", "");
    }

    private static String read(String json) {
        return read(SALES, JsonType.NONE, json);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            {'At':0,'CITY':'Köln','amount':19.99,'other':[{}],'x':1,'x':1e99999999999} ; Köln|19.99
            {'at':0,'city':7.0,'amount':'1e2'} ; 7|100.00
            {'at':0,'amount':92233720368547758.07} ; null|92233720368547758.07
            {'at':0,'city':'','amount':null} ; |null
            {'at':0,'city':123456789012345678901234567890} ; 123456789012345678901234567890|null
            {'schema':null,'payload':{'at':0,'city':'a'}} ; a|null
            {'at':0,'op':'u','city':'a'} ; a|null
            {'before':null,'after':{'at':0,'city':'a'},'op':'c','city':'b'} ; a|null
            {'after':{'at':0},'op':'r'} ; null|null
            """)
    void readsEvents(String json, String row) {
        assertThat(read(json)).isEqualTo(row);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            {'at':0,'city':'Bo ; cut off
            {'at':0, ; cut off
            {at:0} ; not valid JSON
            [7] ; not an object
            {'city':'a'} ; no time in field 'at'
            {'att':0} ; did you mean 'att'?
            {'at':'2024-02-30'} ; not a possible date
            {'at':0,'amount':'ten'} ; field 'amount': 'ten' is not a number
            {'at':0,'amount':1,'amount':2} ; both 'amount' and 'amount'
            {'at':0,'City':'a','city':'b'} ; both 'City' and 'city'
            {'at':0,'city':['a']} ; an array
            {'at':0,'city':{'name':'a'}} ; after a dot
            {'at':0,'city':'\\ud800'} ; surrogate
            {'before':{'at':0},'after':{'at':0},'op':'u'} ; Debezium update
            {'schema':{},'payload':{'before':{'at':0},'after':null,'op':'d'}} ; Debezium delete
            {'source':{},'op':'t','ts_ms':0} ; Debezium truncate
            {'at':0,'__deleted':'true'} ; Debezium delete
            {'at':0,'__op':'u'} ; Debezium update
            """)
    void rejectsWithTheReason(String json, String reason) {
        assertThat(read(json)).startsWith("rejected: ").contains(reason);
    }

    @Test
    void aDotReachesIntoAnObjectOrIsPartOfAKey() {
        Cube cube = Events.cube("", "[{name: city, field: store.city}]", "[]");

        assertThat(read(cube, JsonType.NONE, "{'at':0,'Store':{'City':'a'}}")).isEqualTo("a");
        assertThat(read(cube, JsonType.NONE, "{'at':0,'store.city':'a','store':null}"))
                .isEqualTo("a");
        assertThat(read(cube, JsonType.NONE, "{'at':0,'store.city':'a','store':{'city':'b'}}"))
                .contains("both");
        assertThat(read(cube, JsonType.NONE, "{'at':0,'store':[{'city':'b'}]}")).contains("an array");
    }

    @Test
    void connectsSchemaGivesNumbersAndTextTheirMeaning() {
        String row = """
                {'type':'struct','field':'after','fields':[
                  {'field':'at','type':'int32','name':'io.debezium.time.Date'},
                  {'field':'city','type':'struct','name':'io.debezium.data.VariableScaleDecimal'},
                  {'field':'amount','type':'bytes','name':'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'2'}}]}
                """;
        String value = "{'at':19783,'city':{'scale':1,'value':'Dw=='},'amount':'B88='}";

        assertThat(read("{'payload':%s,'schema':%s}".formatted(value, row))).isEqualTo("2024-03-01|1.5|19.99");
        assertThat(read("{'schema':{'fields':[%s]},'payload':{'op':'c','after':%s}}".formatted(row, value)))
                .isEqualTo("2024-03-01|1.5|19.99");
        assertThat(read("{'schema':%s,'payload':{'at':0,'amount':19.99}}".formatted(row)))
                .isEqualTo("null|19.99");
        assertThat(read("{'schema':%s,'payload':{'at':0,'amount':'19.99'}}".formatted(row)))
                .contains("base 64");
    }

    @Test
    void soDoesAJsonSchemaThroughItsReferences() {
        JsonType type = JsonType.ofJsonSchema(
                """
                {"$ref":"#/definitions/Sale","definitions":{"Sale":{"properties":{
                  "at":{"oneOf":[{"type":"null"},{"$ref":"day.json"}]},
                  "city":{"$ref":"#/definitions/Sale/properties/city"},
                  "amount":{"title":"org.apache.kafka.connect.data.Decimal","connect.parameters":{"scale":"2"}}}}}}
                """, Map.of("day.json", "{\"type\":\"integer\",\"title\":\"org.apache.kafka.connect.data.Date\"}"));

        assertThat(read(SALES, type, "{'at':19783,'city':'a','amount':'B88='}")).isEqualTo("2024-03-01|a|19.99");
    }

    @Test
    void aRecordIsBounded() {
        assertThat(read("{'x':" + "[".repeat(100) + "]".repeat(100) + "}"))
                .isEqualTo("rejected: the JSON is nested more than 64 deep");
        assertThat(read("{'x':[" + "0,".repeat(JsonObject.VALUES_MAX) + "0]}"))
                .isEqualTo("rejected: the JSON has more than 200000 values");
    }
}
