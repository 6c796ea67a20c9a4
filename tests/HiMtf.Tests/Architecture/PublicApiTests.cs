using System.Reflection;
using PublicApiGenerator;

namespace HiMtf.Tests;

/// <summary>The snapshots were generated from the first release's own build, and must never be written again.</summary>
public class PublicApiTests
{
    [Theory]
    [InlineData("HiMtf.Fix")]
    [InlineData("HiMtf.Market")]
    public void A_package_has_the_public_API_of_its_first_release(string package)
    {
        string snapshot = Repository.PathOf($"tests/HiMtf.Tests/Data/releases/a0dc6b0/api/{package}.txt");
        var options = new ApiGeneratorOptions { IncludeAssemblyAttributes = false };
        string api = Assembly.Load(package).GeneratePublicApi(options);
        Assert.Equal(File.ReadAllText(snapshot).TrimEnd(), api.TrimEnd(), ignoreLineEndingDifferences: true);
    }
}
