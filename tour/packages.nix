{ lib }:
self:
let
  callPackage = lib.callPackageWith self;
  mit = {
    spdxId = "MIT";
    fullName = "MIT License";
    free = true;
  };
in
{
  water = lib.mkPackage {
    pname = "water";
    version = "2.0";
    meta.description = "What every other package is built from";
    meta.license = mit;
  };

  kettle = callPackage (
    {
      water,
      withWhistle ? true,
    }:
    lib.mkPackage {
      pname = "kettle";
      version = "1.7";
      buildInputs = [ water ];
      configureFlags = [ (lib.enableFeature withWhistle "whistle") ];
      meta.description = "Brings water to the boil";
      meta.license = mit;
    }
  );

  teapot = callPackage (
    {
      kettle,
      cups ? 4,
    }:
    lib.mkPackage {
      pname = "teapot";
      version = "4.1.8";
      buildInputs = [ kettle ];
      configureFlags = [ "--cups=${toString cups}" ];
      meta = {
        description = "Brews ${toString cups} cups at a time";
        homepage = "https://example.org/teapot";
        license = mit;
        mainProgram = "brew";
        platforms = [
          "x86_64-linux"
          "aarch64-darwin"
        ];
      };
    }
  );
}
