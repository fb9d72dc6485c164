// Open CASCADE's caching adaptor, in f64 on one thread.
#include <GeomAdaptor_Surface.hxx>
#include <Geom_BSplineSurface.hxx>

#include "harness.hpp"

static std::array<float, 3> Narrow(const gp_XYZ& vector) {
  return {static_cast<float>(vector.X()), static_cast<float>(vector.Y()), static_cast<float>(vector.Z())};
}

int main(int count, char** arguments) {
  TColgp_Array2OfPnt net(0, kNet - 1, 0, kNet - 1);
  for (int i = 0; i < kNet; i++) {
    for (int j = 0; j < kNet; j++) {
      net(i, j) = gp_Pnt(i, j, Height(i, j));
    }
  }
  TColStd_Array1OfReal knots(0, kNet + 3);
  TColStd_Array1OfInteger repeats(0, kNet + 3);
  repeats.Init(1);
  for (int index = 0; index <= kNet + 3; index++) {
    knots(index) = index - 3;
  }
  const GeomAdaptor_Surface surface(new Geom_BSplineSurface(net, knots, knots, repeats, repeats, 3, 3));

  return Run({arguments, arguments + count}, [&](const Samples& samples, int down, int along, std::vector<Vertex>& out) {
    for (int i = samples.starts[down]; i < samples.starts[down + 1]; i++) {
      for (int j = samples.starts[along]; j < samples.starts[along + 1]; j++) {
        gp_Pnt position;
        gp_Vec du;
        gp_Vec dv;
        surface.D1(samples.parameters[i], samples.parameters[j], position, du, dv);
        out[i * samples.parameters.size() + j] = {Narrow(position.XYZ()), Narrow(du.Crossed(dv).Normalized().XYZ())};
      }
    }
  });
}
