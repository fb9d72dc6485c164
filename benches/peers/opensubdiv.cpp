// OpenSubdiv's Bfr evaluator, in f32 on one thread. The inner faces of a regular Catmull-Clark mesh
// are the uniform bicubic B-spline.
#include <opensubdiv/bfr/refinerSurfaceFactory.h>
#include <opensubdiv/bfr/surface.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include <memory>

#include "harness.hpp"

namespace osd = OpenSubdiv;
using Vector = std::array<float, 3>;

static Vector UnitCross(const Vector& a, const Vector& b) {
  const Vector cross{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  const float scale = 1 / std::sqrt(cross[0] * cross[0] + cross[1] * cross[1] + cross[2] * cross[2]);
  return {cross[0] * scale, cross[1] * scale, cross[2] * scale};
}

int main(int count, char** arguments) {
  std::vector<float> points;
  std::vector<int> corners;
  for (int index = 0; index < kNet * kNet; index++) {
    const int i = index / kNet;
    const int j = index % kNet;
    points.insert(points.end(), {static_cast<float>(i), static_cast<float>(j), static_cast<float>(Height(i, j))});
    if (i + 1 < kNet && j + 1 < kNet) {
      corners.insert(corners.end(), {index, index + kNet, index + kNet + 1, index + 1});
    }
  }
  const std::vector<int> face_sizes(corners.size() / 4, 4);
  osd::Far::TopologyDescriptor mesh;
  mesh.numVertices = kNet * kNet;
  mesh.numFaces = static_cast<int>(face_sizes.size());
  mesh.numVertsPerFace = face_sizes.data();
  mesh.vertIndicesPerFace = corners.data();
  using Factory = osd::Far::TopologyRefinerFactory<osd::Far::TopologyDescriptor>;
  const std::unique_ptr<osd::Far::TopologyRefiner> refiner(Factory::Create(mesh, Factory::Options()));

  const osd::Bfr::RefinerSurfaceFactory<> factory(*refiner);
  std::vector<osd::Bfr::Surface<float>> patches(static_cast<size_t>(kSpans) * kSpans);
  for (int cell = 0; cell < kSpans * kSpans; cell++) {
    factory.InitVertexSurface((cell / kSpans + 1) * (kNet - 1) + cell % kSpans + 1, &patches[cell]);
  }

  return Run({arguments, arguments + count}, [&](const Samples& samples, int down, int along, std::vector<Vertex>& out) {
    const auto& patch = patches[down * kSpans + along];
    std::array<float, 48> taps{};
    patch.PreparePatchPoints(points.data(), 3, taps.data(), 3);
    for (int i = samples.starts[down]; i < samples.starts[down + 1]; i++) {
      for (int j = samples.starts[along]; j < samples.starts[along + 1]; j++) {
        const std::array<float, 2> at{static_cast<float>(samples.parameters[i] - down), static_cast<float>(samples.parameters[j] - along)};
        Vertex& vertex = out[i * samples.parameters.size() + j];
        Vector du;
        Vector dv;
        patch.Evaluate(at.data(), taps.data(), 3, vertex.position.data(), du.data(), dv.data());
        vertex.normal = UnitCross(du, dv);
      }
    }
  });
}
