package io.cubeforest.compatibility;

import io.cubeforest.compatibility.ApiListing.Entry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;

/** Turns an {@link ApiListing} into a jar of classes that have signatures and no code, for japicmp to read. */
final class StubJar {
    private StubJar() {}

    static Path write(List<String> listing, Path jar) throws IOException {
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar))) {
            for (ClassNode type : classes(listing)) {
                ClassWriter bytes = new ClassWriter(0);
                type.accept(bytes);
                out.putNextEntry(new JarEntry(type.name + ".class"));
                out.write(bytes.toByteArray());
            }
        }
        return jar;
    }

    private static List<ClassNode> classes(List<String> listing) {
        List<ClassNode> classes = new ArrayList<>();
        for (String line : listing) {
            Entry entry = Entry.parse(line);
            if (entry.kind().equals("class")) {
                classes.add(declare(entry));
            } else {
                addMember(classes.get(classes.size() - 1), entry);
            }
        }
        return classes;
    }

    private static ClassNode declare(Entry entry) {
        ClassNode type = new ClassNode();
        String name = entry.name();
        Map<String, String> attributes = entry.attributes();
        int access = (entry.access() & ~(Opcodes.ACC_STATIC | Opcodes.ACC_PROTECTED)) | Opcodes.ACC_PUBLIC;
        type.visit(
                Opcodes.V17,
                access,
                name,
                attributes.get("generic"),
                attributes.get("extends"),
                entry.list("implements"));
        int nested = name.lastIndexOf('$');
        if (nested > 0) {
            type.visitInnerClass(name, name.substring(0, nested), name.substring(nested + 1), entry.access());
        }
        return type;
    }

    private static void addMember(ClassNode type, Entry entry) {
        String descriptor = entry.attributes().get("type");
        String generic = entry.attributes().get("generic");
        if (entry.kind().equals("field")) {
            type.visitField(entry.access(), entry.name(), descriptor, generic, null);
        } else {
            type.visitMethod(entry.access(), entry.name(), descriptor, generic, entry.list("throws"));
        }
    }
}
