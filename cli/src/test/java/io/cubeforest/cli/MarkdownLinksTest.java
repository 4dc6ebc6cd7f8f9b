package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.commonmark.ext.heading.anchor.HeadingAnchorExtension;
import org.commonmark.node.AbstractVisitor;
import org.commonmark.node.Image;
import org.commonmark.node.Link;
import org.commonmark.node.Node;
import org.commonmark.parser.Parser;
import org.commonmark.renderer.html.HtmlRenderer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual links to pages, headings and source files, so renaming any of them must also change the manual. */
class MarkdownLinksTest {
    private static final Path ROOT = Path.of("..");
    private static final HtmlRenderer WITH_ANCHORS = HtmlRenderer.builder()
            .extensions(List.of(HeadingAnchorExtension.create()))
            .build();

    @Test
    void everyRelativeLinkAndAnchorResolves() throws IOException {
        List<Path> pages;
        try (Stream<Path> top = Files.list(ROOT);
                Stream<Path> manual = Files.walk(ROOT.resolve("docs"))) {
            pages = Stream.concat(top, manual)
                    .filter(file -> file.toString().endsWith(".md"))
                    .toList();
        }

        assertThat(pages).contains(ROOT.resolve("README.md"), ROOT.resolve("docs/internals/architecture.md"));
        assertThat(pages).allSatisfy(page -> assertThat(brokenLinks(page)).isEmpty());
    }

    @Test
    void findsMissingFilesAndHeadings(@TempDir Path directory) throws IOException {
        Files.writeString(directory.resolve("other.md"), "## Status, `verify` and backup\n\n    # Code\n");
        Path page = Files.writeString(directory.resolve("page.md"), """
                # Top
                [a](#top) [b](other.md#status-verify-and-backup) [c](https://example.com/) `[d](quoted.md)`
                [e](#bottom) [f](other.md#code) [g](gone.md) ![h](gone.svg)
                """);

        assertThat(brokenLinks(page)).containsExactly("#bottom", "other.md#code", "gone.md", "gone.svg");
    }

    private static List<String> brokenLinks(Path page) throws IOException {
        List<String> broken = new ArrayList<>();
        for (String link : links(parse(page))) {
            URI uri = URI.create(link);
            if (!uri.isAbsolute() && !resolves(page, uri)) {
                broken.add(link);
            }
        }
        return broken;
    }

    private static boolean resolves(Path page, URI link) throws IOException {
        Path target = link.getPath().isEmpty() ? page : page.resolveSibling(link.getPath());
        return Files.exists(target)
                && (link.getFragment() == null
                        || WITH_ANCHORS.render(parse(target)).contains(" id=\"" + link.getFragment() + "\">"));
    }

    private static List<String> links(Node document) {
        List<String> links = new ArrayList<>();
        document.accept(new AbstractVisitor() {
            @Override
            public void visit(Link link) {
                links.add(link.getDestination());
                visitChildren(link);
            }

            @Override
            public void visit(Image image) {
                links.add(image.getDestination());
            }
        });
        return links;
    }

    private static Node parse(Path page) throws IOException {
        return Parser.builder().build().parse(Files.readString(page));
    }
}
