fleetfix is distributed with the libraries below. Each is in lib/ as its makers published it, with whatever licence and
notice files they put inside. fleetfix-job.jar holds copies of some of them.

The geoid model is NGA's EGM96, which is in the public domain.
<#list dependencyMap as entry>
<#assign library = entry.getKey()/>

${library.name!library.artifactId} (${library.groupId}:${library.artifactId}:${library.version})
<#if library.organization?? && library.organization.name??>
  By: ${library.organization.name}
<#elseif library.developers?has_content>
  By: <#list library.developers as developer>${developer.name!developer.id!""}<#sep>, </#sep></#list>
</#if>
<#if library.url??>
  Home: ${library.url}
</#if>
<#list library.licenses as licence>
  Licence: ${licence.name!""} ${licence.url!""}
</#list>
</#list>
