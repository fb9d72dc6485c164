//! Links and figures hold what their author meant, and nothing more.

use super::*;
use crate::Direction::{U, V};
use crate::viewer::files::link::{Link, MOST_BYTES, MOST_BYTES_IN_PAGE};

const SITE: &str = "https://example.org/viewer/";
const AS_A_FIGURE: &str = "A figure suits";

impl User {
    fn of_link(fragment: &str, size: Vec2) -> Self {
        let mut app = blank_app();
        app.open_link(fragment, MOST_BYTES).unwrap();
        Self::new(app, size)
    }

    /// The fragment of the link that is copied after some check boxes are clicked.
    fn share(&mut self, clicks: &[&str]) -> Option<String> {
        self.app.files.host.site = format!("{SITE}#old");
        self.chord(Modifiers::COMMAND, Key::K).choose(clicks).key(Key::Enter).frame();
        Some(self.app.files.copied_link.take()?.strip_prefix(SITE).unwrap().into())
    }
}

fn contents(fragment: &str) -> Link {
    Link::decode(fragment.strip_prefix("#scene=").unwrap(), MOST_BYTES).unwrap()
}

#[test]
fn a_link_gives_back_the_scene_and_the_camera() {
    let mut author = User::of_gallery("lampshade");
    author.enter("α", "0.9").key(Key::Num5);
    let reader = User::of_link(&author.share(&[]).unwrap(), DESKTOP);
    assert_eq!(reader.scene().objects, author.scene().objects);
    assert_eq!(reader.app.picture.navigator.camera(), author.app.picture.navigator.camera());
}

#[test]
fn a_figure_has_the_sliders_that_were_ticked() {
    let patch = |name: &str, family: &str| {
        let points = "[[[0, 0, 0], [0, 1, 0]], [[1, 0, 1], [1, 1, 1]], [[2, 0, 1], [2, 1, 1]], [[3, 0, 0], [3, 1, 0]]]";
        format!(
            "[[surface]]\nname = '{name}'\npoints = {points}\nu.family = '{family}'\nv = {{ family = 'bspline', degree = 1 }}\n"
        )
    };
    let scene = patch("first", "nuat") + &patch("second", "qct") + &patch("third", "qct");
    let mut author = User::of_text("patches.toml", &scene);
    author.choose(&["The object that these sliders", "second"]);
    let mut reader =
        User::of_link(&author.share(&[AS_A_FIGURE, "α of direction u"]).unwrap(), DESKTOP);
    assert_eq!(reader.find_all("Type a value of").len(), 1);
    let moved = reader
        .enter("β", "0.5")
        .scene()
        .shapes()
        .filter(|shape| shape.u().values("beta") == Some(&[0.5]));
    assert_eq!(moved.count(), 2);
    assert_eq!(contents(&author.share(&[]).unwrap()).sliders.unwrap().len(), 1);
}

#[test]
fn a_figure_from_a_desktop_fits_an_upright_phone_and_can_be_reset() {
    let link = User::of_gallery("hull").share(&[AS_A_FIGURE]).unwrap();
    let mut reader = User::of_link(&link, UPRIGHT_PHONE);
    let (picture, shape) = (reader.app.picture.rect, &reader.scene().objects[0].shape);
    let shares =
        (0..121).map(|cell| glam::dvec2(f64::from(cell % 11), f64::from(cell / 11)) / 10.0);
    assert!(
        shares
            .map(|shares| reader.seen(shape.at_shares(shares)))
            .all(|place| picture.contains(place))
    );

    let sideways = User::of_link(&link, SIDEWAYS_PHONE);
    assert_eq!(sideways.app.picture.rect.height(), SIDEWAYS_PHONE.y);

    let first = (reader.scene().clone(), reader.app.picture.navigator.clone());
    reader.enter("α", "1").drag(picture.center(), picture.left_center()).frame();
    assert_eq!(reader.value(V, "alpha"), 1.0);
    reader.choose(&["Reset"]);
    assert!((reader.scene().clone(), reader.app.picture.navigator.clone()) == first);
}

#[test]
fn a_link_carries_hidden_objects_and_the_files_name_only_if_asked() {
    let scene = format!("{WAVE}{}hidden = true", WAVE.replace("wave", "rejected"));
    let mut author = User::of_text("for-acme.toml", &scene);
    let plain = format!("{:?}", contents(&author.share(&[]).unwrap()));
    assert!(
        plain.contains("wave") && !plain.contains("rejected") && !plain.contains("acme"),
        "{plain}"
    );
    let full = contents(
        &author.share(&["With the file's name", "With the hidden objects and parts"]).unwrap(),
    );
    assert!(full.scene.contains("rejected") && full.name.as_deref() == Some("for-acme.toml"));
}

#[test]
fn a_link_that_firefox_would_refuse_is_not_offered() {
    let mut random = fastrand::Rng::with_seed(1);
    let points = (0..45_000).map(|_| glam::DVec3::from_array([(); 3].map(|()| random.f64())));
    let curve = crate::Curve::new(points, crate::AxisSpec::new(crate::Family::circular())).unwrap();
    let text = Scene::new([crate::Object::new("scribble", curve)]).to_toml();
    assert!(
        (1 << 20..2 << 20)
            .contains(&Link { scene: text.clone(), ..Link::default() }.fragment().len())
    );
    let mut author = User::of_text("scribble.toml", &text);
    assert!(author.share(&[]).is_none() && author.shows("too large for a link"));
}

#[test]
fn a_saved_page_may_hold_more_than_a_link() {
    let fragment =
        Link { scene: format!("{WAVE}#{}", " ".repeat(MOST_BYTES)), ..Link::default() }.fragment();
    assert!(
        blank_app()
            .open_link(&fragment, MOST_BYTES)
            .unwrap_err()
            .to_string()
            .contains("more than 16 MiB")
    );
    blank_app().open_link(&fragment, MOST_BYTES_IN_PAGE).unwrap();
}

#[test]
fn a_bad_link_is_refused_with_its_cause() {
    let table = Link {
        scene: "[[curve]]\npoints = 'Cargo.toml'\nu.family = 'nuat'".into(),
        ..Link::default()
    }
    .fragment();
    for (fragment, cause) in [
        (&*table, "cannot name files"),
        (&table[..table.len() - 12], "cut short"),
        ("#scene=<script>", "damaged"),
        ("#teapot", "names none of the gallery"),
    ] {
        let message = blank_app().open_link(fragment, MOST_BYTES).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let odd_name =
        Link { name: Some("../a <b>.step".into()), scene: WAVE.into(), ..Link::default() };
    assert_eq!(
        User::of_link(&odd_name.fragment(), DESKTOP).app.editor.document.name(),
        "a <b>.toml"
    );
}

#[test]
fn links_that_7b51773_made_open() {
    let [whole, figure] = [
        include_str!("../../../tests/released/link.txt"),
        include_str!("../../../tests/released/figure-link.txt"),
    ]
    .map(|link| User::of_link(link.trim(), DESKTOP));
    assert_eq!(
        (whole.app.editor.document.name(), whole.value(U, "lambda")),
        ("vase.toml".into(), 0.4)
    );
    assert_eq!(whole.scene().objects, User::of_gallery("vase").scene().objects);
    assert_eq!((figure.find_all("Type a value of").len(), figure.shows("Gallery")), (3, false));
}
