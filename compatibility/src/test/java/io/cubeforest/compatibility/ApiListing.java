package io.cubeforest.compatibility;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * A Java API as text: a line for each public or protected class and member, with the JVM's names and descriptors.
 *
 * <pre>
 * class a/Range public,final extends=java/lang/Record components=from,to
 *   method length public type=()J
 * </pre>
 */
final class ApiListing {
    private static final List<String> INTERNAL = List.of("io/cubeforest/internal/", "io/cubeforest/schemas/node/");

    /** The modifiers that a caller can depend on. */
    private enum Modifier {
        PUBLIC(Opcodes.ACC_PUBLIC),
        PROTECTED(Opcodes.ACC_PROTECTED),
        STATIC(Opcodes.ACC_STATIC),
        FINAL(Opcodes.ACC_FINAL),
        ABSTRACT(Opcodes.ACC_ABSTRACT),
        VARARGS(Opcodes.ACC_VARARGS),
        INTERFACE(Opcodes.ACC_INTERFACE),
        ANNOTATION(Opcodes.ACC_ANNOTATION),
        ENUM(Opcodes.ACC_ENUM);

        final int bit;

        Modifier(int bit) {
            this.bit = bit;
        }

        String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** One line. An attribute with several values has commas between them. */
    record Entry(String kind, String name, int access, Map<String, String> attributes) {
        static Entry parse(String line) {
            String[] words = line.strip().split(" ", -1);
            List<String> modifiers = List.of(words[2].split(",", -1));
            Map<String, String> attributes = new HashMap<>();
            for (int i = 3; i < words.length; i++) {
                String[] pair = words[i].split("=", 2);
                attributes.put(pair[0], pair[1]);
            }
            int access = Arrays.stream(Modifier.values())
                    .filter(modifier -> modifiers.contains(modifier.word()))
                    .mapToInt(modifier -> modifier.bit)
                    .sum();
            return new Entry(words[0], words[1], access, attributes);
        }

        String[] list(String attribute) {
            return attributes.containsKey(attribute) ? attributes.get(attribute).split(",", -1) : new String[0];
        }
    }

    private ApiListing() {}

    static List<String> of(List<ClassNode> classes) {
        Map<String, ClassNode> byName = classes.stream().collect(Collectors.toMap(type -> type.name, type -> type));
        List<String> lines = new ArrayList<>();
        for (ClassNode type : classes) {
            if (isApi(type, byName)) {
                lines.add(line(type));
                Stream.concat(
                                type.fields.stream()
                                        .filter(field -> isVisible(field.access))
                                        .map(ApiListing::line),
                                type.methods.stream()
                                        .filter(method -> isVisible(method.access))
                                        .map(ApiListing::line))
                        .sorted()
                        .forEach(lines::add);
            }
        }
        return lines;
    }

    static boolean mentionsInternals(String text) {
        return INTERNAL.stream().anyMatch(text::contains);
    }

    private static boolean isApi(ClassNode type, Map<String, ClassNode> byName) {
        return !mentionsInternals(type.name)
                && isVisible(access(type))
                && (type.nestHostClass == null
                        || isApi(byName.get(type.name.substring(0, type.name.lastIndexOf('$'))), byName));
    }

    private static boolean isVisible(int access) {
        return (access & (Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED)) != 0 && (access & Opcodes.ACC_SYNTHETIC) == 0;
    }

    /** A nested class has its modifiers, as they were written, in its list of inner classes. */
    private static int access(ClassNode type) {
        return type.innerClasses.stream()
                .filter(inner -> inner.name.equals(type.name))
                .map(inner -> inner.access)
                .findFirst()
                .orElse(type.access);
    }

    private static String line(ClassNode type) {
        boolean isRecord = type.superName.equals("java/lang/Record");
        List<String> components = type.recordComponents == null
                ? List.of()
                : type.recordComponents.stream()
                        .map(component -> component.name)
                        .toList();
        return "class " + type.name + " " + modifiers(access(type))
                + attribute("extends", type.superName)
                + attribute("implements", String.join(",", type.interfaces))
                + attribute("generic", type.signature)
                + (isRecord ? " components=" + String.join(",", components) : "")
                + (type.permittedSubclasses == null || (type.access & Opcodes.ACC_ENUM) != 0 ? "" : " sealed=true");
    }

    private static String line(FieldNode field) {
        // For a field, the bit of varargs means transient.
        return "  field " + field.name + " " + modifiers(field.access & ~Opcodes.ACC_TRANSIENT)
                + attribute("type", field.desc)
                + attribute("generic", field.signature);
    }

    private static String line(MethodNode method) {
        return "  method " + method.name + " " + modifiers(method.access)
                + attribute("type", method.desc)
                + attribute("generic", method.signature)
                + attribute("throws", String.join(",", method.exceptions));
    }

    private static String modifiers(int access) {
        return Arrays.stream(Modifier.values())
                .filter(modifier -> (access & modifier.bit) != 0)
                .map(Modifier::word)
                .collect(Collectors.joining(","));
    }

    private static String attribute(String name, String value) {
        return value == null || value.isEmpty() ? "" : " " + name + "=" + value;
    }
}
