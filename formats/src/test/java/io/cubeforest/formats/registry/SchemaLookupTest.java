package io.cubeforest.formats.registry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SchemaLookupTest {
    private static final String SUBJECT = "t-value";
    private static final String LATEST = "/subjects/t-value/versions/latest";
    private static final String ANY_ID = "/schemas/ids/*";

    private final FakeRegistry registry = new FakeRegistry();
    private final RegistryClient client = registry.client();

    @AfterEach
    void stop() {
        registry.close();
    }

    private void assertWaits(int id) {
        assertThatThrownBy(() -> client.byId(id, SUBJECT))
                .isInstanceOfSatisfying(
                        CubeforestException.class, e -> assertThat(e.kind()).isEqualTo(Kind.UNAVAILABLE));
    }

    @ParameterizedTest
    @ValueSource(ints = {200, 400, 403, 404, 405, 422, 500})
    void aWorkingRegistryMaySayUnknownInAnyWay(int status) {
        registry.answer("*", status, "no");
        registry.answer(LATEST, 404, "{'error_code':40401}");
        registry.answer("/subjects", 200, "[]");

        assertThat(client.byId(99, SUBJECT)).isEmpty();
        assertThat(client.byGuid(new UUID(1, 2), SUBJECT)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {200, 401, 403, 404, 500, 503})
    void theSameAnswerToEverythingIsAnOutage(int status) {
        registry.answer("*", status, "no");

        assertWaits(99);
    }

    @ParameterizedTest
    @CsvSource({"401,0", "429,0", "503,0", "500,50001"})
    void someAnswersAreNeverAboutTheId(int status, int code) {
        registry.answer(ANY_ID, status, "{'error_code':" + code + "}");
        registry.answer(LATEST, 404, "{'error_code':40401}");
        registry.answer("/subjects", 200, "[]");

        assertWaits(1);
    }

    @Test
    void aUserWhoMayNotReadTheTopicsSubjectWaits() {
        registry.answer("*", 403, "");
        registry.answer("/subjects", 200, "['other']");
        registry.schema("/subjects/other/versions/latest", "theirs", "'id':5");
        registry.schema("/schemas/ids/5", "theirs");

        assertThatThrownBy(() -> client.byId(1, SUBJECT)).hasMessageContaining("may read the subject 't-value'");
    }

    @ParameterizedTest
    @ValueSource(ints = {403, 500})
    void anIdIsUnknownOnlyIfTheSubjectsOwnIsServed(int status) {
        registry.answer(ANY_ID, status, "");
        registry.schema(LATEST, "two", "'id':2");
        assertWaits(1);

        registry.schema("/schemas/ids/2", "two");
        assertThat(client.byId(99, SUBJECT)).isEmpty();
    }

    @Test
    void aRegistryThatSaysUnknownProperlyMeansSomethingElseByOtherAnswers() {
        registry.schema("/schemas/ids/1", "one");
        assertThat(client.byId(1, SUBJECT)).isPresent();
        registry.answer("/schemas/ids/2", 500, "");
        registry.answer("/schemas/ids/3", 403, "");

        assertWaits(2);
        assertWaits(3);
    }

    @Test
    void aSchemaThatWasServedShowsWhetherTheRightsStillHold() {
        registry.answer("*", 403, "");
        registry.schema("/schemas/ids/1", "one");
        assertThat(client.byId(1, SUBJECT)).isPresent();
        assertThat(client.byId(99, SUBJECT)).isEmpty();

        registry.answer("/schemas/ids/1", 403, "");
        assertWaits(2);
    }

    @Test
    void aNegativeIdIsNotAskedFor() {
        assertThat(client.byId(-5, SUBJECT)).isEmpty();
        assertThat(registry.requests).isEmpty();
    }

    @Test
    void aSubjectThatGetsABare404HasNoLatestVersion() {
        registry.answer("*", 404, "Not found");
        registry.schema("/schemas/ids/1", "one");
        assertThat(client.byId(1, SUBJECT)).isPresent();

        assertThat(client.latest(SUBJECT)).isEmpty();
    }

    @Test
    void anIdAndItsReferencesAreThoseOfTheSubjectsContext() {
        registry.schema("/schemas/ids/1", "default");
        registry.schema(
                "/schemas/ids/1?subject=t-value", "ours", "'references':[{'name':'M','subject':'money','version':1}]");
        registry.answer("/schemas/ids/1/versions", 200, "[{'subject':':.eu:t-value','version':1}]");
        registry.schema("/subjects/money/versions/1", "scale 0");
        registry.schema("/subjects/:.eu:money/versions/1", "scale 2");

        RegisteredSchema schema = client.byId(1, SUBJECT).orElseThrow();
        assertThat(schema.text()).isEqualTo("ours");
        assertThat(schema.referenced()).containsEntry("M", "scale 2");
    }

    @Test
    void anIdThatIsUnderAnotherSubjectIsFound() {
        registry.answer("/schemas/ids/1?subject=t-value", 404, "{'error_code':40403}");
        registry.schema("/schemas/ids/1", "by record name");

        assertThat(client.byId(1, SUBJECT).orElseThrow().text()).isEqualTo("by record name");
    }
}
