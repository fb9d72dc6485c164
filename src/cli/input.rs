//! The options that choose a scene and a device, which most commands share.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::failure::{Failure, Outcome};
use super::output;
use super::sweep::Sweeps;
use crate::formats::ReadFor;
use crate::scene::Choice;
use crate::suggest::expected_one_of;
use crate::{Evaluator, Family, Gpu, Painter, Scene, SceneFile};

#[derive(Args, Clone)]
pub(super) struct Selection {
    /// Work on this object alone
    #[arg(long, value_name = "NAME")]
    pub object: Option<String>,
    /// Work on this part of an assembly alone: at all its instances, or at those with this label
    #[arg(long, value_name = "NAME")]
    pub part: Option<String>,
    /// Change a value of the scene, such as u.lambda=0.5, u.family=qct or v.alpha[2]=1
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub settings: Vec<String>,
    #[command(flatten)]
    pub lenders: Lenders,
}

#[derive(Args, Clone)]
pub(super) struct Lenders {
    /// A file whose [family] tables may be used too
    #[arg(long = "families", value_name = "FILE")]
    family_files: Vec<PathBuf>,
}

impl Lenders {
    pub fn families(&self) -> Outcome<Vec<Family>> {
        let mut all = Vec::new();
        for path in &self.family_files {
            let families = open(path)?.families()?;
            output::warn(
                families.is_empty().then(|| format!("{} defines no family", path.display())),
            );
            all.extend(families);
        }
        Ok(all)
    }
}

impl Selection {
    /// Opens a file or a scene of the gallery, and lends it the families.
    pub fn open(&self, path: &Path) -> Outcome<SceneFile> {
        Ok(open(path)?.with_families(self.lenders.families()?))
    }

    /// With more settings after its own.
    pub fn with(&self, more: &[String]) -> Self {
        Self { settings: [&self.settings, more].concat(), ..self.clone() }
    }

    pub fn choice(&self) -> Choice {
        Choice { object: self.object.clone(), part: self.part.clone() }
    }

    /// Whether an object or a part is chosen.
    pub fn is_narrow(&self) -> bool {
        self.object.is_some() || self.part.is_some()
    }

    /// The scene of a file after the settings, cut down to the chosen part and object.
    pub fn apply(&self, file: &SceneFile) -> Outcome<Scene> {
        self.narrow(self.whole(file)?)
    }

    /// The scene of a file after the settings, with all its objects.
    pub fn whole(&self, file: &SceneFile) -> Outcome<Scene> {
        let (scene, warnings) = file.read(&self.settings, self.choice(), ReadFor::Use)?;
        output::warn(warnings);
        self.candidates(&scene)?;
        Ok(scene)
    }

    /// Cuts a scene down to the chosen part and object.
    pub fn narrow(&self, scene: Scene) -> Outcome<Scene> {
        let mut scene = self.chosen_part(&scene)?.unwrap_or(scene);
        if let Some(index) = self.chosen(&scene)? {
            // A curve keeps the colour that it has among the others.
            scene.objects[index].color = Some(scene.color_of(index));
            scene.objects = vec![scene.objects.swap_remove(index)];
        }
        Ok(scene)
    }

    /// The scene of the chosen part alone, if one is chosen.
    fn chosen_part(&self, scene: &Scene) -> Outcome<Option<Scene>> {
        let only = |name: &str| scene.only_part(name).ok_or_else(|| unknown_part(scene, name));
        self.part.as_deref().map(only).transpose()
    }

    /// Makes a change to the chosen part alone, or else to the whole scene. The change must keep the
    /// objects' names.
    pub fn change_part<T>(
        &self,
        scene: &mut Scene,
        change: impl FnOnce(&mut Scene) -> Outcome<T>,
    ) -> Outcome<T> {
        let Some(mut part) = self.chosen_part(scene)? else { return change(scene) };
        let outcome = change(&mut part)?;
        let mut changed: HashMap<_, _> =
            part.objects.into_iter().map(|object| (object.name.clone(), object)).collect();
        for object in &mut scene.objects {
            if let Some(mut new) = changed.remove(&object.name) {
                new.color = object.color;
                *object = new;
            }
        }
        scene.share_placements();
        Ok(outcome)
    }

    /// The indices of the objects in the chosen part, or else of all objects.
    fn candidates(&self, scene: &Scene) -> Outcome<Vec<usize>> {
        let all = 0..scene.objects.len();
        let Some(name) = &self.part else { return Ok(all.collect()) };
        if !scene.assembly.within(name).contains(&true) {
            return Err(unknown_part(scene, name));
        }
        let is_chosen = scene.assembly.parts_within(name);
        let is_in_chosen = |part: usize| is_chosen.get(part) == Some(&true);
        Ok(all.filter(|&index| scene.objects[index].part.is_some_and(is_in_chosen)).collect())
    }

    /// The index of the chosen object, if one is chosen. It must be in the chosen part.
    pub fn chosen(&self, scene: &Scene) -> Outcome<Option<usize>> {
        let candidates = self.candidates(scene)?;
        self.object.as_deref().map(|name| named_among(scene, &candidates, name)).transpose()
    }

    /// The index of the object with a name, in whatever part it is.
    pub fn named(scene: &Scene, name: &str) -> Outcome<usize> {
        named_among(scene, &(0..scene.objects.len()).collect::<Vec<_>>(), name)
    }

    pub fn check_filled(scene: &Scene) -> Outcome {
        if scene.objects.is_empty() {
            Err(Failure::refused("the scene has no objects"))
        } else {
            Ok(())
        }
    }

    /// The object that a command for one object is to work on.
    pub fn single(&self, scene: &Scene) -> Outcome<usize> {
        Self::check_filled(scene)?;
        match (self.chosen(scene)?, &self.candidates(scene)?[..]) {
            (Some(index), _) | (None, &[index]) => Ok(index),
            (None, several) => Err(Failure::refused(format!(
                "the {} has {} objects, so --object must name one; {}",
                if self.part.is_some() { "part" } else { "scene" },
                several.len(),
                expected_one_of(
                    "",
                    several.iter().map(|&index| scene.objects[index].name.as_str())
                )
            ))),
        }
    }

    /// Opens a scene with more settings, at each step of a sweep. Each comes with its label.
    pub fn load_sweep(
        &self,
        path: &Path,
        more: &[String],
        sweeps: &Sweeps,
    ) -> Outcome<Vec<(String, Scene)>> {
        let (steps, file) = (sweeps.steps()?, self.open(path)?);
        let load = |(step, label): (Vec<String>, String)| {
            Ok((label, self.with(more).with(&step).apply(&file)?))
        };
        let scenes: Vec<_> = steps.into_iter().map(load).collect::<Outcome<_>>()?;
        output::warn(
            scenes
                .iter()
                .map(|(_, scene)| scene.warnings())
                .find(|found| !found.is_empty())
                .unwrap_or_default(),
        );
        Ok(scenes)
    }

    /// Opens a scene, applies the options and prints its warnings.
    pub fn load(&self, path: &Path) -> Outcome<Scene> {
        let scene = self.apply(&self.open(path)?)?;
        output::warn(scene.warnings());
        Self::check_filled(&scene).map(|()| scene)
    }
}

fn named_among(scene: &Scene, candidates: &[usize], name: &str) -> Outcome<usize> {
    let names = candidates.iter().map(|&index| scene.objects[index].name.as_str());
    let found = names.clone().position(|known| known == name).map(|rank| candidates[rank]);
    found.ok_or_else(|| {
        Failure::refused(format!("unknown object `{name}`; {}", expected_one_of(name, names)))
    })
}

fn unknown_part(scene: &Scene, name: &str) -> Failure {
    let names =
        scene.instances().iter().flat_map(|instance| [&*instance.name, instance.own_name()]);
    let names: BTreeSet<_> = names.collect();
    let expected = if names.is_empty() {
        "the scene is no assembly, so choose with --object".into()
    } else {
        expected_one_of(name, names.iter().copied())
    };
    Failure::refused(format!("unknown part `{name}`; {expected}"))
}

fn open(path: &Path) -> Outcome<SceneFile> {
    let file = SceneFile::open_or_gallery(path, &crate::Progress::new())?;
    output::warn(file.warnings());
    Ok(file)
}

pub(super) fn gallery_help() -> String {
    let names: Vec<_> = SceneFile::gallery().collect();
    format!("A SCENE is a file, or one of the built-in scenes: {}.", names.join(", "))
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Device {
    /// Whichever suits the command
    Auto,
    /// The compute shaders, in f32. Never falls back
    Gpu,
    /// Vector instructions and threads, in f32
    Cpu,
    /// The plain f64 evaluator
    Reference,
}

impl Device {
    /// `auto` says what `Device::Auto` stands for.
    pub fn evaluator(self, auto: Self) -> Outcome<Evaluator> {
        match if self == Self::Auto { auto } else { self } {
            Self::Gpu => Ok(Evaluator::Gpu(Gpu::new()?)),
            Self::Cpu => Ok(Evaluator::Cpu),
            Self::Auto | Self::Reference => Ok(Evaluator::Reference),
        }
    }
}

/// A painter on an evaluator's GPU, or else on the processor.
pub(super) fn painter(evaluator: Evaluator) -> Painter {
    match &evaluator {
        Evaluator::Gpu(gpu) => Painter::new(gpu),
        _ => Painter::software(evaluator),
    }
}

/// What does the work, as reports name it.
pub(super) fn adapter_name(evaluator: &Evaluator) -> String {
    match evaluator {
        Evaluator::Reference => "f64 reference".into(),
        Evaluator::Gpu(gpu) => gpu.description(),
        Evaluator::Cpu => format!(
            "cpu [{}, threads: {}]",
            crate::CpuMesh::instructions(),
            rayon::current_num_threads()
        ),
    }
}
