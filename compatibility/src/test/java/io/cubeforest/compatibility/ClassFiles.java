package io.cubeforest.compatibility;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;

/** Reads compiled classes, without their code, in order of name. */
final class ClassFiles {
    private ClassFiles() {}

    /** Reads the module that holds a class. Maven gives it as a directory or as a jar, depending on the phase. */
    static List<ClassNode> ofModule(Class<?> member) throws IOException, URISyntaxException {
        Path location = Path.of(
                member.getProtectionDomain().getCodeSource().getLocation().toURI());
        if (Files.isDirectory(location)) {
            return under(location);
        }
        try (FileSystem jar = FileSystems.newFileSystem(location)) {
            return under(jar.getPath("/"));
        }
    }

    static List<ClassNode> under(Path directory) throws IOException {
        List<ClassNode> classes = new ArrayList<>();
        try (Stream<Path> files = Files.walk(directory)) {
            for (Path file :
                    files.filter(path -> path.toString().endsWith(".class")).toList()) {
                ClassNode node = new ClassNode();
                new ClassReader(Files.readAllBytes(file)).accept(node, ClassReader.SKIP_CODE);
                classes.add(node);
            }
        }
        classes.sort(Comparator.comparing(node -> node.name));
        return classes;
    }
}
