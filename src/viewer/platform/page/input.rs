//! Turning the page's events, which come as JSON, into egui's.

use egui::{
    CursorIcon, Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, RawInput, Rect,
    TouchPhase, vec2,
};
use serde_json::Value;

/// The input of a frame, and the size of the canvas in pixels.
pub(super) fn parse(json: &str) -> (RawInput, [u32; 2]) {
    let frame: Value = serde_json::from_str(json).unwrap_or_default();
    let (size, scale) =
        (vec2(number(&frame["width"]), number(&frame["height"])), number(&frame["scale"]).max(0.1));
    let events = frame["events"].as_array().map_or(&[][..], Vec::as_slice);
    let mut input = RawInput {
        screen_rect: Some(Rect::from_min_size(Pos2::ZERO, size / scale)),
        time: frame["seconds"].as_f64(),
        events: events.iter().flat_map(with_modifiers).collect(),
        ..RawInput::default()
    };
    input.viewports.entry(egui::ViewportId::ROOT).or_default().native_pixels_per_point =
        Some(scale);
    (input, [size.x, size.y].map(|side| (side as u32).max(1)))
}

/// An event, after the modifier keys that were held. Text follows its key directly, and needs none.
fn with_modifiers(json: &Value) -> impl Iterator<Item = Event> {
    let held = (json["kind"] != "text").then(|| Event::ModifiersChanged(modifiers(json)));
    held.into_iter().chain(event(json))
}

fn number(value: &Value) -> f32 {
    value.as_f64().unwrap_or(0.0) as f32
}

fn modifiers(event: &Value) -> Modifiers {
    let [shift, ctrl, alt] = ["shift", "command", "alt"].map(|key| event[key] == true);
    Modifiers { alt, ctrl, shift, mac_cmd: false, command: ctrl }
}

fn event(event: &Value) -> Option<Event> {
    let (vector, modifiers) = (vec2(number(&event["x"]), number(&event["y"])), modifiers(event));
    let text = event["text"].as_str().unwrap_or_default();
    Some(match event["kind"].as_str()? {
        "move" => Event::PointerMoved(vector.to_pos2()),
        kind @ ("press" | "release") => {
            let buttons = [PointerButton::Primary, PointerButton::Middle, PointerButton::Secondary];
            let button = *buttons.get(event["button"].as_u64()? as usize)?;
            Event::PointerButton {
                pos: vector.to_pos2(),
                button,
                pressed: kind == "press",
                modifiers,
            }
        }
        "leave" => Event::PointerGone,
        "wheel" => Event::MouseWheel {
            unit: MouseWheelUnit::Point,
            delta: vector,
            phase: TouchPhase::Move,
            source: egui::MouseWheelSource::Unknown,
            modifiers,
        },
        "touch" => Event::Touch {
            device_id: egui::TouchDeviceId(0),
            id: (event["finger"].as_i64()? as u64).into(),
            phase: match text {
                "pointerdown" => TouchPhase::Start,
                "pointermove" => TouchPhase::Move,
                "pointerup" => TouchPhase::End,
                _ => TouchPhase::Cancel,
            },
            pos: vector.to_pos2(),
            force: None,
        },
        kind @ ("keydown" | "keyup") => Event::Key {
            key: Key::from_name(text)?,
            physical_key: None,
            pressed: kind == "keydown",
            repeat: false,
            modifiers,
        },
        "text" => Event::Text(text.into()),
        "paste" => Event::Paste(text.into()),
        "copy" => Event::Copy,
        "cut" => Event::Cut,
        _ => return None,
    })
}

pub(super) fn css_cursor(icon: CursorIcon) -> &'static str {
    match icon {
        CursorIcon::Grab => "grab",
        CursorIcon::Grabbing => "grabbing",
        CursorIcon::Crosshair => "crosshair",
        CursorIcon::Text => "text",
        CursorIcon::ResizeHorizontal | CursorIcon::ResizeColumn => "ew-resize",
        CursorIcon::ResizeVertical | CursorIcon::ResizeRow => "ns-resize",
        _ => "default",
    }
}
