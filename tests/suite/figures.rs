//! `sinuate plot`, read back by an XML parser.

use crate::support::program::Folder;

fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    assert!(!svg.contains("NaN") && !svg.contains("inf "));
    document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|node| node.text().map(String::from))
        .collect()
}

#[test]
fn every_kind_of_figure_has_axes_and_a_legend() {
    let folder = Folder::new();
    for (options, expected) in [
        ("basis", ["weight", "b₃", "1.0"]),
        ("basis --sweep u.alpha=-1..1:3", ["u", "α = −1, β = 0.9", "α = 1, β = 0.9"]),
        ("curve --features --sweep u.beta=0..1:2", ["y", "control polygon", "α = 0.9, β = 1"]),
        ("paths", ["x", "paths of points", "α = −1, β = −1"]),
        ("corner-cutting --at 0.25", ["x", "second cut", "u = 0.25"]),
        ("diagram", ["U", "two inflections", "span 0"]),
        ("comb", ["x", "curvature", "loop: qct"]),
    ] {
        folder.succeed(&format!("plot loop -o figure.svg --what {options}"));
        let found = texts(&folder.read("figure.svg"));
        assert!(
            expected.iter().all(|text| found.iter().any(|it| it == text)),
            "{options}: {found:?}"
        );
    }
    folder.refuse("plot vase -o figure.svg --what comb", &["is a surface"]);
    folder.refuse("plot tension -o figure.svg --what paths", &["--object must name one"]);
    folder.refuse(
        "plot tension --object taut -o figure.svg --what corner-cutting",
        &["expected qct"],
    );
}

#[test]
fn names_stay_text() {
    let name = "</text><script>a & \"b\"</script>";
    let scene =
        format!("[[curve]]\nname = '{name}'\npoints = [[0, 0], [1, 2], [3, 0]]\nu.family = 'nuat'");
    let folder = Folder::new().with_file("odd.toml", scene);
    folder.succeed("plot odd.toml --what curve -o odd.svg");
    assert!(texts(&folder.read("odd.svg")).contains(&format!("{name}: nuat")));
}
