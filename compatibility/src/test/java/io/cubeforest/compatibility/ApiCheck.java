package io.cubeforest.compatibility;

import io.cubeforest.compatibility.ApiListing.Entry;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiCompatibilityChange;
import japicmp.model.JApiCompatibilityChangeType;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;

/** Finds the changes between two {@link ApiListing}s after which an old program would not link or not compile. */
final class ApiCheck {
    private final List<String> breaks = new ArrayList<>();

    private ApiCheck() {}

    static List<String> breaks(List<String> released, List<String> current, Path scratch) throws IOException {
        ApiCheck check = new ApiCheck();
        check.compareJars(
                StubJar.write(released, scratch.resolve("released.jar")),
                StubJar.write(current, scratch.resolve("current.jar")));
        check.compareRecordsAndSealing(classes(released), classes(current));
        return check.breaks;
    }

    private void compareJars(Path released, Path current) {
        JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
        options.setAccessModifier(AccessModifier.PROTECTED);
        // Each side must find its own supertypes before those on this test's class path, which has the libraries.
        options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
        options.setOldClassPath(List.of(released.toString()));
        options.setNewClassPath(List.of(current.toString()));
        for (JApiClass type : new JarArchiveComparator(options)
                .compare(
                        new JApiCmpArchive(released.toFile(), "released"),
                        new JApiCmpArchive(current.toFile(), "current"))) {
            report(type, "", type);
            report(type, " superclass", type.getSuperclass());
            type.getInterfaces().forEach(face -> report(type, " implements " + face.getFullyQualifiedName(), face));
            type.getFields().forEach(field -> report(type, "." + field.getName(), field));
            type.getConstructors().forEach(constructor -> {
                report(type, " constructor", constructor);
                constructor.getParameters().forEach(parameter -> report(type, " constructor", parameter));
            });
            type.getMethods().forEach(method -> {
                String name = "." + method.getName() + "()";
                report(type, name, method);
                report(type, name, method.getReturnType());
                method.getParameters().forEach(parameter -> report(type, name, parameter));
            });
        }
    }

    private void report(JApiClass type, String member, JApiCompatibility element) {
        for (JApiCompatibilityChange change : element.getCompatibilityChanges()) {
            if (!(change.isBinaryCompatible() && change.isSourceCompatible()) && !isNewProtobufField(type, change)) {
                breaks.add(type.getFullyQualifiedName() + member + ": " + change.getType());
            }
        }
    }

    /** A new field adds getters to its message's OrBuilder interface, which only generated code implements. */
    private static boolean isNewProtobufField(JApiClass type, JApiCompatibilityChange change) {
        return change.getType() == JApiCompatibilityChangeType.METHOD_ADDED_TO_INTERFACE
                && type.getInterfaces().stream()
                        .anyMatch(face -> face.getFullyQualifiedName().equals("com.google.protobuf.MessageOrBuilder"));
    }

    /** Record patterns depend on the number and order of components, which japicmp does not compare. */
    private void compareRecordsAndSealing(Map<String, Entry> released, Map<String, Entry> current) {
        released.forEach((name, before) -> {
            Entry after = current.getOrDefault(name, before); // japicmp reports a class that has gone.
            String components = before.attributes().get("components");
            if (components != null
                    && !Objects.equals(components, after.attributes().get("components"))) {
                breaks.add(name + ": RECORD_COMPONENTS_CHANGED from (" + components + ")");
            }
            if (after.attributes().containsKey("sealed") && !before.attributes().containsKey("sealed")) {
                breaks.add(name + ": CLASS_NOW_SEALED");
            }
        });
    }

    private static Map<String, Entry> classes(List<String> listing) {
        return listing.stream()
                .map(Entry::parse)
                .filter(entry -> entry.kind().equals("class"))
                .collect(Collectors.toMap(entry -> entry.name().replace('/', '.'), entry -> entry));
    }
}
