using System.Diagnostics;
using System.IO.Compression;
using System.Reflection;

namespace HiMtf.Tests;

/// <summary>The two packages as they are packed, and programs outside the checkout that have nothing else.</summary>
public sealed class PackedFeed : IAsyncLifetime
{
    private readonly TempFolder _folder = new();

    public async ValueTask InitializeAsync()
    {
        string build = typeof(PackedFeed).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>().Configuration;
        foreach (string package in (string[])["HiMtf.Fix", "HiMtf.Market"])
            await DotnetAsync(
                "pack",
                Repository.PathOf($"src/{package}"),
                "--no-build",
                "-c",
                build,
                "-o",
                _folder["feed"]
            );

        _folder.Write(
            "nuget.config",
            """
            <configuration>
              <config><add key="globalPackagesFolder" value="cache" /></config>
              <packageSources><clear /><add key="feed" value="feed" /></packageSources>
            </configuration>
            """
        );
    }

    /// <returns>What it prints.</returns>
    public async Task<string> RunAsync(string source, params string[] arguments)
    {
        string name = $"p{Guid.NewGuid():N}";
        _folder.Write($"{name}/Program.cs", source);
        _folder.Write(
            $"{name}/Member.csproj",
            """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
                <InvariantGlobalization>true</InvariantGlobalization>
                <UseAppHost>false</UseAppHost>
                <NuGetAudit>false</NuGetAudit>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="HiMtf.Fix" Version="*" />
                <PackageReference Include="HiMtf.Market" Version="*" />
              </ItemGroup>
            </Project>
            """
        );
        await DotnetAsync("build", _folder[name], "-o", _folder[$"{name}/out"], "--disable-build-servers");
        return await DotnetAsync([_folder[$"{name}/out/Member.dll"], .. arguments]);
    }

    public string ReadmeOf(string package)
    {
        using var packed = ZipFile.OpenRead(Directory.GetFiles(_folder["feed"], $"{package}.*.nupkg").Single());
        return new StreamReader(packed.GetEntry("README.md").Open()).ReadToEnd().ReplaceLineEndings("\n");
    }

    public ValueTask DisposeAsync()
    {
        _folder.Dispose();
        return ValueTask.CompletedTask;
    }

    private async Task<string> DotnetAsync(params string[] arguments)
    {
        var command = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            arguments
        )
        {
            WorkingDirectory = _folder.Path,
            Environment = { ["MSBUILDDISABLENODEREUSE"] = "1" },
        };

        // It would override the cache in nuget.config, and might hold an earlier build of the same version.
        command.Environment.Remove("NUGET_PACKAGES");
        var (exitCode, output) = await GatewayProcess.RunAsync(command);
        Assert.True(exitCode == 0, output);
        return output.ReplaceLineEndings("\n");
    }
}
