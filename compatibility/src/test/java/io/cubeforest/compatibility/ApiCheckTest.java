package io.cubeforest.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compiles a class before and after a change, so that the listing, the stubs and japicmp are tested together. */
class ApiCheckTest {
    @TempDir
    Path scratch;

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            public void a() {} | | METHOD_REMOVED
            protected void a() {} | void a() {} | METHOD_REMOVED
            public void a() {} | protected void a() {} | METHOD_LESS_ACCESSIBLE
            public void a() {} | public final void a() {} | METHOD_NOW_FINAL
            public void a() {} | public static void a() {} | METHOD_NOW_STATIC
            public void a() {} | public void a() throws Exception {} | METHOD_NOW_THROWS_CHECKED_EXCEPTION
            public void a() throws java.io.IOException {} | public void a() {} | METHOD_NO_LONGER_THROWS
            public void a(int... n) {} | public void a(int[] n) {} | METHOD_NO_LONGER_VARARGS
            public int a() { return 0; } | public long a() { return 0; } | METHOD_RETURN_TYPE_CHANGED
            public void a(List<String> l) {} | public void a(List<Long> l) {} | GENERICS_CHANGED
            public List<String> a() { return null; } | public List<Long> a() { return null; } | GENERICS_CHANGED
            public int a; | public long a; | FIELD_TYPE_CHANGED
            public class C {} | class C {} | CLASS_REMOVED
            public class C {} | public final class C {} | CLASS_NOW_NOT_EXTENDABLE
            public class C implements Cloneable {} | public class C {} | INTERFACE_REMOVED
            public class C extends Exception {} | public class C {} | SUPERCLASS_REMOVED
            public abstract class C {} | public abstract class C { public abstract void a(); } | METHOD_ABSTRACT_ADDED
            public enum E { A, B } | public enum E { A } | FIELD_REMOVED
            public interface I {} | public interface I { void a(); } | METHOD_ADDED_TO_INTERFACE
            public interface I {} | public interface I extends Runnable {} | METHOD_ABSTRACT_ADDED
            public interface I { default void a() {} } | public interface I { void a(); } | METHOD_NOW_ABSTRACT
            public interface I {} | public sealed interface I {} record R() implements I {} | CLASS_NOW_SEALED
            public record R(int a) {} | public record R(int a, int b) {} | CONSTRUCTOR_REMOVED
            public record R(int a, int b) {} | public record R(int b, int a) {} | RECORD_COMPONENTS_CHANGED
            public record R() {} | public record R(int a) { public R() { this(0); } } | RECORD_COMPONENTS_CHANGED
            """)
    void aBreakIsNamed(String before, String after, String expected) throws IOException {
        assertThat(breaks(before, after)).anyMatch(found -> found.contains(expected));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            | public void a() {} public interface I { void a(); } public record R(int a) {}
            void a() {} private int b; class C { public class D {} } |
            public enum E { A } | public enum E { A, B }
            public interface I {} | public interface I { default void a() {} static void b() {} }
            public record R(int a) {} | public record R(int a) { public int twice() { return 2 * a; } }
            public interface I extends MessageOrBuilder {} | public interface I extends MessageOrBuilder { int getA(); }
            """)
    void additionsAndPrivateChangesPass(String before, String after) throws IOException {
        assertThat(breaks(before, after)).isEmpty();
    }

    private List<String> breaks(String before, String after) throws IOException {
        return ApiCheck.breaks(listing("before", before), listing("after", after), scratch);
    }

    private List<String> listing(String side, String members) throws IOException {
        Path directory = Files.createDirectory(scratch.resolve(side));
        Path source = Files.writeString(
                directory.resolve("Api.java"),
                "import com.google.protobuf.MessageOrBuilder; import java.util.List; public class Api { %s }"
                        .formatted(members == null ? "" : members));
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "--release", "17", source.toString()))
                .isZero();
        return ApiListing.of(ClassFiles.under(directory));
    }
}
