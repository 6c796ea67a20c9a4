using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace HiMtf.Tests;

/// <summary>The rules of docs/architecture.md, judged by the types that each built assembly refers to.</summary>
public class DependencyTests
{
    [Theory]
    [InlineData("HiMtf.Fix", "HiMtf. System.Net. QuickFix NATS. System.IO.File System.DateTimeOffset.get_UtcNow")]
    [InlineData(
        "HiMtf.Market",
        "HiMtf. System.Net. QuickFix NATS. System.IO.File System.IO.Directory System.Console System.TimeProvider System.Diagnostics.Stopwatch System.DateTime.get_Now System.DateTime.get_UtcNow System.DateTimeOffset.get_UtcNow"
    )]
    [InlineData("HiMtf.Journal", "HiMtf. QuickFix")]
    [InlineData("HiMtf.Engine", "HiMtf.Gateway HiMtf.Harness QuickFix NATS. Microsoft.AspNetCore. System.Net.Http")]
    [InlineData("HiMtf.Harness", "HiMtf.")]
    public void A_project_uses_nothing_that_it_should_not_know(string project, string forbidden)
    {
        var used = NamesUsedBy(project);
        Assert.Contains("System.Object", used);
        Assert.DoesNotContain(used, name =>
            forbidden.Split(' ').Any(start => name.StartsWith(start, StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData(
        "HiMtf.Fix",
        "FixDictionary FixEntry FixEntryWriter`1 FixFault FixFramer FixGroup FixMessage FixParser FixValue FixWriter FrameStatus SessionRejectReason Tag"
    )]
    [InlineData(
        "HiMtf.Market",
        "AuctionResult CallAuction LimitOrder ListedInstrument MarketSegment OrderSide OrderValidity OrderVerdict PreTradeChecker PriceGrid"
    )]
    [InlineData("HiMtf.Journal", "")]
    [InlineData("HiMtf.Engine", "")]
    [InlineData("HiMtf.Harness", "")]
    public void Only_the_documented_types_are_public(string project, string expected) =>
        Assert.Equal(
            expected,
            string.Join(
                ' ',
                Assembly.Load(project).GetExportedTypes().Select(type => type.Name).Order(StringComparer.Ordinal)
            )
        );

    private static List<string> NamesUsedBy(string project)
    {
        using var file = new PEReader(File.OpenRead(Assembly.Load(project).Location));
        var metadata = file.GetMetadataReader();
        var members = metadata
            .MemberReferences.Select(metadata.GetMemberReference)
            .Where(member => member.Parent.Kind == HandleKind.TypeReference);
        return
        [
            .. metadata.TypeReferences.Select(NameOf),
            .. members.Select(member =>
                $"{NameOf((TypeReferenceHandle)member.Parent)}.{metadata.GetString(member.Name)}"
            ),
        ];

        string NameOf(TypeReferenceHandle handle)
        {
            var type = metadata.GetTypeReference(handle);
            return $"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}";
        }
    }
}
